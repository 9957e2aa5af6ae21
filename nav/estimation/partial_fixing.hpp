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

struct PartialFix {
  std::vector<IntegerConstraint> constraints;
  /// The second-best candidate's squared distance over the best's.
  double ratio;
};

/// Finds the largest set of integer differences that passes three tests: the success rate, the ratio, and the distance
/// from the float values. It drops the worst member until they pass. `bias_sigma` is what each member may be off by for
/// reasons that the estimate does not know. Empty if fewer than `min_count` differences are left.
[[nodiscard]] std::optional<PartialFix> fix_partially(const Estimate& estimate,
                                                      const std::vector<IntegerFamily>& families, double bias_sigma,
                                                      int min_count);

/// Constrains the estimate by those differences that it does not hold already.
void hold(Estimate& estimate, const PartialFix& fix);

/// How many independent differences the estimate holds.
[[nodiscard]] int count_held(const Estimate& estimate, const std::vector<IntegerFamily>& families);

}  // namespace perigee::nav
