#pragma once

#include <optional>
#include <span>
#include <vector>

namespace perigee::nav {

/// One linearised measurement: partials . unknowns = residual, within sigma.
struct Equation {
  std::vector<double> partials;
  double residual = 0;
  double sigma = 1;
  /// Prior knowledge rather than a measurement, so never suspected of a fault.
  bool trusted = false;
};

/// Indices of equations, in rising order.
using Exclusion = std::vector<std::size_t>;

struct Fit {
  std::vector<double> unknowns;
  /// Row by row.
  std::vector<double> covariances;
  /// The sum of the squared residuals after the fit, each in units of its sigma.
  double chi_square = 0;
  /// Equations used, less unknowns.
  int redundancy = 0;
  Exclusion excluded;

  [[nodiscard]] double covariance(std::size_t i, std::size_t j) const { return covariances[i * unknowns.size() + j]; }
};

/// Weighted least squares for a handful of unknowns. Empty if the equations do not determine them all.
[[nodiscard]] std::optional<Fit> fit_least_squares(std::span<const Equation> equations, const Exclusion& excluded = {});

}  // namespace perigee::nav
