#pragma once

#include <array>

#include "nav/positioning/point_solution.hpp"

namespace perigee::nav {

/// The running mean of the positions of an antenna at rest, each weighted by the inverse of its covariance.
class StaticMean {
 public:
  /// The solution with its position replaced by the mean so far. The covariance becomes that of a typical epoch and
  /// does not shrink, because the errors of broadcast orbits and of the ionosphere last for hours.
  PointSolution add(PointSolution solution);

 private:
  /// Sums are relative to the first position, to keep their digits.
  Position<Itrf> origin_;
  std::array<double, 9> weight_sum_{};
  std::array<double, 3> weighted_offset_sum_{};
  double count_ = 0;
};

}  // namespace perigee::nav
