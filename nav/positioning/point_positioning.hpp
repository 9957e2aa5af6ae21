#pragma once

#include <variant>

#include "core/constants.hpp"
#include "core/observation.hpp"
#include "nav/positioning/band_combination.hpp"
#include "nav/positioning/point_solution.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

struct PointSettings {
  /// Inside the atmosphere. Above it, every ray that clears the atmosphere is used.
  double elevation_mask_rad = 5 * radians_per_degree;
  bool ionosphere = true;
  bool troposphere = true;
  /// Tracking noise of L1 C/A at 45 dB-Hz. It doubles for each 6 dB less.
  double code_sigma_m = 0.7;
  double doppler_sigma_mps = 0.1;
  OffsetSigmas offsets;
  double max_pdop = 30;
};

using PointResult = std::variant<PointSolution, PointFailure>;

/// Position, velocity and time from one epoch's code and Doppler on any signals, with no prior knowledge of any of
/// them.
[[nodiscard]] PointResult solve_point(const ObservationEpoch& epoch, const BroadcastStore& store,
                                      const PointSettings& settings = {});

}  // namespace perigee::nav
