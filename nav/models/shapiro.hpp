#pragma once

#include "core/constants.hpp"
#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// What the Earth's gravity adds to code and phase, 13 to 19 mm from GPS to the ground. IERS Conventions 2010, 11.17.
[[nodiscard]] inline double shapiro_delay_m(const Position<Itrf>& transmitter, const Position<Itrf>& receiver) {
  constexpr double schwarzschild_radius_m = 2 * 3.986004418e14 / (speed_of_light_mps * speed_of_light_mps);
  const double radii_m = norm(transmitter) + norm(receiver);
  const double range_m = norm(transmitter - receiver);
  // A path through the Earth's centre, where an estimate may start, would have no finite delay.
  if (radii_m - range_m < 1) return 0;
  return schwarzschild_radius_m * std::log((radii_m + range_m) / (radii_m - range_m));
}

}  // namespace perigee::nav
