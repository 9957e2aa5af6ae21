#pragma once

#include <array>
#include <optional>
#include <string>

#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// One station of a BLQ file.
struct OceanLoading {
  /// M2, S2, N2, K2, K1, O1, P1, Q1, Mf, Mm, Ssa.
  using Waves = std::array<double, 11>;

  std::string station;
  /// Where the file gives it.
  std::optional<Geodetic> site;
  /// Up, west and south. Phases are lags behind Greenwich.
  std::array<Waves, 3> amplitude_m{};
  std::array<Waves, 3> phase_rad{};
};

}  // namespace perigee::nav
