#pragma once

#include <cmath>

#include "core/carrier.hpp"

namespace perigee::nav {

/// The frequency channel that has this carrier. Empty for any other carrier, and on a band without channels.
[[nodiscard]] inline std::optional<int> glonass_channel_of(SatelliteId satellite, char band, double frequency_hz) {
  if (satellite.system != System::glonass || (band != '1' && band != '2')) return std::nullopt;
  const double centre_hz = carrier_hz(System::glonass, band, 0).value_or(0);
  const double channel = (frequency_hz - centre_hz) / (carrier_hz(System::glonass, band, 1).value_or(0) - centre_hz);
  if (!(channel > -7.5 && channel < 13.5) || std::abs(std::remainder(channel, 1)) > 0.1) return std::nullopt;
  return static_cast<int>(std::lround(channel));
}

}  // namespace perigee::nav
