#pragma once

#include "nav/frames/vector.hpp"

namespace perigee::nav {

// WGS 84.
inline constexpr double earth_radius_m = 6'378'137.0;
inline constexpr double earth_flattening = 1 / 298.257223563;
inline constexpr double earth_rotation_radps = 7.2921151467e-5;
inline constexpr double earth_gm_m3ps2 = 3.986004418e14;

/// The same vector in space, in the axes that the Earth has after turning for `elapsed`.
template <class Unit>
[[nodiscard]] Vector<Itrf, Unit> after_earth_rotation(const Vector<Itrf, Unit>& v, Seconds elapsed) {
  const double angle_rad = earth_rotation_radps * elapsed.count();
  const double cosine = std::cos(angle_rad);
  const double sine = std::sin(angle_rad);
  return {cosine * v.x + sine * v.y, cosine * v.y - sine * v.x, v.z};
}

/// How fast the Earth's rotation carries a fixed point through space.
[[nodiscard]] constexpr Velocity<Itrf> rotation_velocity(const Position<Itrf>& point) {
  return {-earth_rotation_radps * point.y, earth_rotation_radps * point.x, 0};
}

}  // namespace perigee::nav
