#include "nav/estimation/estimate.hpp"

#include <Eigen/Core>

namespace perigee::nav {

Combination operator-(Combination a, const Combination& b) {
  for (const Term& term : b) a.push_back({term.slot, -term.partial});
  return a;
}

double evaluate(const Combination& combination, std::span<const double> values) {
  double sum = 0;
  for (const Term& term : combination) sum += term.partial * values[term.slot];
  return sum;
}

double Estimate::covariance(const Combination& a, const Combination& b) const {
  double sum = 0;
  for (const Term& term : a)
    sum += term.partial * evaluate(b, std::span(covariances).subspan(term.slot * values.size()));
  return sum;
}

void Estimate::constrain(const Combination& combination, double exact_value) {
  const auto size = std::ssize(values);
  Eigen::Map<Eigen::MatrixXd> matrix(covariances.data(), size, size);
  Eigen::VectorXd shared = Eigen::VectorXd::Zero(size);
  for (const Term& term : combination) shared += term.partial * matrix.col(term.slot);
  const Eigen::VectorXd gain = shared / variance(combination);
  const double misfit = exact_value - value(combination);
  Eigen::Map<Eigen::VectorXd>(values.data(), size) += misfit * gain;
  matrix.noalias() -= gain * shared.transpose();
}

}  // namespace perigee::nav
