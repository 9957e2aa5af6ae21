#pragma once

#include <cstdint>
#include <set>

#include "core/constants.hpp"
#include "core/satellite.hpp"

namespace perigee::nav {

enum class Mode : std::uint8_t { spp, ppp, rtk };

struct PositioningSettings {
  Mode mode = Mode::ppp;
  bool kinematic = false;
  bool fix_ambiguities = false;
  /// Each epoch's solution uses no later observation, as in real time.
  bool forward_only = false;
  double elevation_mask_rad = 7 * radians_per_degree;
  std::set<System> systems{System::gps, System::glonass, System::galileo, System::beidou, System::qzss};
  /// Of each satellite, at most.
  int frequencies = 6;

  [[nodiscard]] bool uses_phase() const { return mode != Mode::spp; }
};

}  // namespace perigee::nav
