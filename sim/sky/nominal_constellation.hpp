#pragma once

#include <vector>

#include "nav/products/antenna.hpp"
#include "nav/products/ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::sim {

/// The made-up satellites of a system, as Keplerian elements even where the system sends state vectors. Their toe is
/// that of the message on the air at `start`. They are not where the real satellites of those numbers are.
[[nodiscard]] std::vector<nav::Ephemeris> nominal_constellation(System system, GpsTime start);

/// For a satellite whose orbit comes from elsewhere: the group delays and small terms of a made-up one.
[[nodiscard]] nav::Ephemeris made_up_terms(SatelliteId satellite, GpsTime start);

/// Offsets, variations and attitude law of the usual kind, for each band of the satellite's system.
[[nodiscard]] nav::Antenna made_up_antenna(SatelliteId satellite);

/// The frequency channel of a GLONASS slot, which the slot on the other side of the Earth shares.
[[nodiscard]] int nominal_glonass_channel(int slot);

/// A moderate day.
[[nodiscard]] nav::Klobuchar nominal_ionosphere();

}  // namespace perigee::sim
