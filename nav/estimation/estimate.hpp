#pragma once

#include <span>
#include <vector>

namespace perigee::nav {

/// A parameter's place in a solver. It is used again after the parameter is removed.
using Slot = int;

struct Term {
  Slot slot;
  double partial = 1;
};

/// A linear combination of parameters.
using Combination = std::vector<Term>;

[[nodiscard]] Combination operator-(Combination a, const Combination& b);
[[nodiscard]] double evaluate(const Combination& combination, std::span<const double> values);

/// The parameters' values and covariance.
struct Estimate {
  std::vector<double> values;
  /// Row by row.
  std::vector<double> covariances;

  [[nodiscard]] double value(const Combination& combination) const { return evaluate(combination, values); }
  [[nodiscard]] double covariance(const Combination& a, const Combination& b) const;
  [[nodiscard]] double variance(const Combination& combination) const { return covariance(combination, combination); }

  /// What follows if the combination is known to have exactly this value. It must not be known already.
  void constrain(const Combination& combination, double exact_value);
};

}  // namespace perigee::nav
