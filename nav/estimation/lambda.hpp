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
};

/// Integer least squares by the LAMBDA method (Teunissen 1995). `covariance` is n by n, row by row, and only its lower
/// triangle is read. Empty if there are no floats, if a number is not finite, if the covariance is not positive
/// definite, or if the search has not proved its answer within `max_steps`, which take about 20 ns each.
[[nodiscard]] std::optional<IntegerSolution> solve_integers(std::span<const double> floats,
                                                            std::span<const double> covariance,
                                                            int max_steps = 100'000);

}  // namespace perigee::nav
