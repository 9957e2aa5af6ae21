#pragma once

#include <optional>
#include <span>
#include <vector>

namespace perigee::nav {

struct IntegerCandidate {
  /// Whole numbers.
  std::vector<double> values;
  /// From the float vector, in the metric of its covariance.
  double squared_distance = 0;
};

struct IntegerSolution {
  IntegerCandidate best;
  IntegerCandidate second;
  /// Of bootstrapping after decorrelation: a lower bound on the chance that `best` is right, if the covariance is.
  double success_rate = 0;
  /// If not, `second` is only the nearest that was seen, and the true ratio is only known to reach `sufficient_ratio`.
  bool second_is_proved = true;
};

struct IntegerSearchLimits {
  /// Each takes about 30 ns.
  int max_steps = 100'000;
  /// Proving the second best of 30 or more unknowns can take millions of steps, even if the best is plain. So a long
  /// search settles for showing that the ratio of squared distances is at least this, which is all a ratio test asks.
  double sufficient_ratio = 4;
  /// Below this the search, which is longest where it is least use, is not started.
  double min_success_rate = 0;
};

/// Integer least squares by the LAMBDA method (Teunissen 1995). `covariance` is n by n, row by row, and only its lower
/// triangle is read. Empty if there are no floats, if one is not finite, if the covariance is not positive definite, or
/// if the answer is not found within the limits.
[[nodiscard]] std::optional<IntegerSolution> solve_integers(std::span<const double> floats,
                                                            std::span<const double> covariance,
                                                            const IntegerSearchLimits& limits = {});

}  // namespace perigee::nav
