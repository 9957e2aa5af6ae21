#pragma once

#include "nav/estimation/least_squares.hpp"

namespace perigee::nav {

/// The chi-square that sound measurements exceed once in a thousand times.
[[nodiscard]] double chi_square_limit(int redundancy);

struct ScreenedFit {
  Fit fit;
  /// If not, `fit` is only the least bad one: good for linearising again, and no more.
  bool consistent = false;
};

/// Leaves out the fewest equations that make the rest pass the chi-square test. Finding n faults takes a redundancy of
/// 2n. Where several choices explain the data about equally well, all their suspects go.
/// Empty if the equations do not determine the unknowns.
[[nodiscard]] std::optional<ScreenedFit> fit_excluding_faults(std::span<const Equation> equations);

}  // namespace perigee::nav
