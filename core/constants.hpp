#pragma once

#include <numbers>

namespace perigee {

inline constexpr double pi = std::numbers::pi;
inline constexpr double two_pi = 2 * pi;
inline constexpr double radians_per_degree = pi / 180;
inline constexpr double speed_of_light_mps = 299'792'458.0;

}  // namespace perigee
