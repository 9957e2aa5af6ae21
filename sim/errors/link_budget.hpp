#pragma once

#include "core/signal_id.hpp"
#include "nav/products/orbit_source.hpp"
#include "sim/scenario/receiver_settings.hpp"

namespace perigee::sim {

/// The power that a signal has at the Earth's limb for an isotropic antenna: data and pilot together.
[[nodiscard]] double limb_power_dbw(SignalId signal);

/// What to add to that for the C/N0 in dB-Hz: distance, both antennas' patterns, noise and losses.
[[nodiscard]] double path_gain_db(const nav::Emission& emission, double elevation_rad, const AntennaSettings& antenna);

}  // namespace perigee::sim
