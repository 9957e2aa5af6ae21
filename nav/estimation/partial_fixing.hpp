#pragma once

#include <optional>
#include <vector>

#include "nav/estimation/estimate.hpp"

namespace perigee::nav {

/// Combinations of parameters that differ from each other by integers.
using IntegerFamily = std::vector<Combination>;

struct IntegerConstraint {
  Combination difference;
  double value;
};

/// What the estimate's covariance does not know.
struct Doubt {
  /// Its errors last for several epochs, so it is this many times too small.
  double variance_factor = 1;
  /// Each member may be off by this much more.
  double bias_sigma = 0;
  /// The ratio asked for before any misfit is dropped.
  double min_ratio = 2;
};

struct PartialFix {
  std::vector<IntegerConstraint> constraints;
  /// The second-best candidate's squared distance over the best's.
  double ratio;
};

/// Finds the largest set of integer differences that passes three tests: the success rate, the ratio, and the distance
/// from the float values. It drops the worst member until they pass. Empty if fewer than
/// `min_count` differences are left.
[[nodiscard]] std::optional<PartialFix> fix_partially(const Estimate& estimate,
                                                      const std::vector<IntegerFamily>& families, const Doubt& doubt,
                                                      int min_count);

/// Constrains the estimate by those differences that it does not hold already.
void hold(Estimate& estimate, const PartialFix& fix);

/// How many independent differences the estimate knows within `sigma`, and how many it holds.
[[nodiscard]] int count_known(const Estimate& estimate, const std::vector<IntegerFamily>& families, double sigma);
[[nodiscard]] int count_held(const Estimate& estimate, const std::vector<IntegerFamily>& families);

}  // namespace perigee::nav
