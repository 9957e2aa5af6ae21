#pragma once

#include <array>

#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// Of an Earth-fixed position.
struct PositionCovariance {
  std::array<std::array<double, 3>, 3> m2{};

  [[nodiscard]] double sigma_along_m(const Direction<Itrf>& direction) const {
    const std::array d{direction.x, direction.y, direction.z};
    double variance_m2 = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) variance_m2 += d[i] * m2[i][j] * d[j];
    }
    return std::sqrt(variance_m2);
  }

  [[nodiscard]] Enu sigmas_m(const LocalFrame& local) const {
    return {sigma_along_m(local.east), sigma_along_m(local.north), sigma_along_m(local.up)};
  }
};

}  // namespace perigee::nav
