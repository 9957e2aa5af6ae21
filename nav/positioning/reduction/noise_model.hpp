#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "nav/positioning/settings.hpp"

namespace perigee::nav {

struct Noise {
  double code_m;
  double phase_m;
};

/// Of one geodetic receiver's raw observations, multipath included. The filter scales it up for a noisier receiver.
[[nodiscard]] inline Noise noise_of(SatelliteId satellite, double elevation_rad, std::optional<double> cn0_dbhz,
                                    Mode mode) {
  constexpr Noise zenith{0.3, 0.003};
  constexpr double weak_dbhz = 35;
  const double sine = std::max(std::sin(elevation_rad), 0.05);
  double scale = std::sqrt((1 + 1 / (sine * sine)) / 2);
  // RINEX 2 may hold a strength digit in place of dB-Hz.
  if (cn0_dbhz > 10 && cn0_dbhz < weak_dbhz) scale *= std::pow(10.0, (weak_dbhz - *cn0_dbhz) / 20);

  // Products are best for GPS and Galileo, and poorest for geostationary satellites. Differences do not care.
  const bool geostationary =
      (satellite.system == System::beidou && (satellite.number <= 5 || satellite.number >= 59)) ||
      (satellite.system == System::qzss && satellite.number >= 7);
  const bool best = satellite.system == System::gps || satellite.system == System::galileo;
  if (mode != Mode::rtk && !best) scale *= geostationary ? 10 : 1.5;
  return {zenith.code_m * scale, zenith.phase_m * scale};
}

}  // namespace perigee::nav
