#include "nav/estimation/least_squares.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace perigee::nav {

std::optional<Fit> fit_least_squares(std::span<const Equation> equations, const Exclusion& excluded) {
  if (equations.empty()) return std::nullopt;
  const auto rows = std::ssize(equations) - std::ssize(excluded);
  const auto columns = std::ssize(equations.front().partials);
  if (rows < columns) return std::nullopt;

  Eigen::MatrixXd design(rows, columns);
  Eigen::VectorXd residuals(rows);
  for (std::size_t i = 0, row = 0; i < equations.size(); ++i) {
    if (std::ranges::binary_search(excluded, i)) continue;
    design.row(row) = Eigen::RowVectorXd::Map(equations[i].partials.data(), columns) / equations[i].sigma;
    residuals(row++) = equations[i].residual / equations[i].sigma;
  }

  const Eigen::MatrixXd normal = design.transpose().lazyProduct(design);
  const Eigen::LLT<Eigen::MatrixXd> cholesky(normal);
  // Rounding can leave a tiny pivot where there should be none. Relative to its diagonal term, units do not matter.
  constexpr double min_pivot = 1e-12;
  const auto pivots = cholesky.matrixLLT().diagonal().array().square();
  if (cholesky.info() != Eigen::Success || !(pivots > min_pivot * normal.diagonal().array()).all()) return std::nullopt;

  const Eigen::MatrixXd covariance = cholesky.solve(Eigen::MatrixXd::Identity(columns, columns));
  const Eigen::VectorXd unknowns = covariance * (design.transpose() * residuals);
  return Fit{.unknowns = {unknowns.data(), unknowns.data() + columns},
             .covariances = {covariance.data(), covariance.data() + covariance.size()},
             .chi_square = (residuals - design * unknowns).squaredNorm(),
             .redundancy = static_cast<int>(rows - columns),
             .excluded = excluded};
}

}  // namespace perigee::nav
