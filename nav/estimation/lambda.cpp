#include "nav/estimation/lambda.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace perigee::nav {
namespace {

/// The problem in a basis of the integer lattice. The covariance is L D L' with ones on L's diagonal, so D holds each
/// unknown's variance given those before it.
class Lattice {
 public:
  /// Empty unless the covariance is positive definite.
  static std::optional<Lattice> factor(std::span<const double> floats, std::span<const double> covariance);

  /// Changes the basis until the variances are nearly level, which is what makes the search short.
  void decorrelate();

  [[nodiscard]] std::size_t size() const { return n_; }
  [[nodiscard]] double variance(std::size_t i) const { return d_[i]; }
  /// Of unknown `i`, given the float-minus-integer residuals of those before it.
  [[nodiscard]] double conditional_mean(std::size_t i, const std::vector<double>& residuals) const {
    double mean = floats_[i];
    for (std::size_t j = 0; j < i; ++j) mean -= l_[i * n_ + j] * residuals[j];
    return mean;
  }
  [[nodiscard]] std::vector<double> in_original_basis(const std::vector<double>& integers) const;

 private:
  explicit Lattice(std::size_t n) : n_(n), l_(n * n), d_(n), floats_(n), origin_(n), basis_(n * n) {}

  double& l(std::size_t row, std::size_t column) { return l_[row * n_ + column]; }
  void reduce(std::size_t i, std::size_t j);
  void exchange(std::size_t i, std::size_t j, std::size_t columns);
  void swap_with_next(std::size_t k, double first_variance);

  std::size_t n_;
  std::vector<double> l_;
  std::vector<double> d_;
  std::vector<double> floats_;
  /// The rounded floats, taken off so that large ambiguities cost no precision.
  std::vector<double> origin_;
  /// Row i is the step in the original unknowns that adds one to unknown i.
  std::vector<double> basis_;
};

std::optional<Lattice> Lattice::factor(std::span<const double> floats, std::span<const double> covariance) {
  const std::size_t n = floats.size();
  Lattice lattice(n);
  std::vector<double>& d = lattice.d_;
  std::vector<std::size_t> original(n);
  for (std::size_t i = 0; i < n; ++i) {
    original[i] = i;
    d[i] = covariance[i * n + i];
    lattice.origin_[i] = std::round(floats[i]);
    lattice.floats_[i] = floats[i] - lattice.origin_[i];
    lattice.basis_[i * n + i] = 1;
  }
  std::vector<double> scaled(n);
  for (std::size_t k = 0; k < n; ++k) {
    // Taking the most precise unknown first saves most of the later swaps.
    const std::size_t pivot = std::min_element(d.begin() + static_cast<std::ptrdiff_t>(k), d.end()) - d.begin();
    lattice.exchange(k, pivot, k);
    std::swap(d[k], d[pivot]);
    std::swap(original[k], original[pivot]);
    // A variance that is only the rounding error of the elimination is no variance.
    if (!(d[k] > 1e-14 * std::abs(covariance[original[k] * (n + 1)]))) return std::nullopt;

    for (std::size_t j = 0; j < k; ++j) scaled[j] = lattice.l(k, j) * d[j];
    for (std::size_t i = k + 1; i < n; ++i) {
      double rest = covariance[std::max(original[i], original[k]) * n + std::min(original[i], original[k])];
      for (std::size_t j = 0; j < k; ++j) rest -= lattice.l(i, j) * scaled[j];
      lattice.l(i, k) = rest / d[k];
      d[i] -= rest * lattice.l(i, k);
    }
  }
  return lattice;
}

/// Subtracts from unknown `i` the whole multiple of an earlier one that leaves them least correlated.
void Lattice::reduce(std::size_t i, std::size_t j) {
  if (std::abs(l(i, j)) <= 0.5) return;
  const double multiple = std::round(l(i, j));
  l(i, j) -= multiple;
  for (std::size_t k = 0; k < j; ++k) l(i, k) -= multiple * l(j, k);
  floats_[i] -= multiple * floats_[j];
  for (std::size_t k = 0; k < n_; ++k) basis_[j * n_ + k] += multiple * basis_[i * n_ + k];
}

/// Exchanges two unknowns, and the first `columns` of their rows in L.
void Lattice::exchange(std::size_t i, std::size_t j, std::size_t columns) {
  for (std::size_t k = 0; k < columns; ++k) std::swap(l(i, k), l(j, k));
  for (std::size_t k = 0; k < n_; ++k) std::swap(basis_[i * n_ + k], basis_[j * n_ + k]);
  std::swap(floats_[i], floats_[j]);
}

void Lattice::swap_with_next(std::size_t k, double first_variance) {
  const double old_link = l(k + 1, k);
  const double new_link = old_link * d_[k] / first_variance;
  d_[k + 1] *= d_[k] / first_variance;
  d_[k] = first_variance;
  l(k + 1, k) = new_link;
  exchange(k, k + 1, k);
  for (std::size_t i = k + 2; i < n_; ++i) {
    const double second = l(i, k) - old_link * l(i, k + 1);
    l(i, k) = l(i, k + 1) + new_link * second;
    l(i, k + 1) = second;
  }
}

void Lattice::decorrelate() {
  // Each swap must gain this much, so that rounding cannot make two of them undo each other for ever.
  constexpr double gain = 0.999;
  std::size_t i = 1;
  while (i < n_) {
    reduce(i, i - 1);
    const double variance_if_first = d_[i] + l(i, i - 1) * l(i, i - 1) * d_[i - 1];
    if (variance_if_first < gain * d_[i - 1]) {
      swap_with_next(i - 1, variance_if_first);
      if (i > 1) --i;
    } else {
      for (std::size_t j = i - 1; j-- > 0;) reduce(i, j);
      ++i;
    }
  }
}

std::vector<double> Lattice::in_original_basis(const std::vector<double>& integers) const {
  std::vector<double> values = origin_;
  for (std::size_t i = 0; i < n_; ++i) {
    for (std::size_t k = 0; k < n_; ++k) values[k] += integers[i] * basis_[i * n_ + k];
  }
  return values;
}

/// Teunissen (1998).
double bootstrapped_success_rate(const Lattice& lattice) {
  double rate = 1;
  for (std::size_t i = 0; i < lattice.size(); ++i) rate *= std::erf(1 / std::sqrt(8 * lattice.variance(i)));
  return rate;
}

/// Depth first, each unknown's integers in order of distance, inside the second-best distance so far (Schnorr and
/// Euchner 1994). The candidates are in the lattice's basis.
std::optional<IntegerSolution> search(const Lattice& lattice, const IntegerSearchLimits& limits) {
  constexpr int exhaustive_steps = 2000;
  const std::size_t n = lattice.size();
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  IntegerSolution found{.best = {{}, unbounded}, .second = {{}, unbounded}};
  std::vector<double> means(n);
  std::vector<double> integers(n);
  std::vector<double> residuals(n);
  std::vector<double> strides(n);
  std::vector<double> distances_before(n);

  const auto start_level = [&](std::size_t i) {
    means[i] = lattice.conditional_mean(i, residuals);
    integers[i] = std::rint(means[i]);
    strides[i] = std::copysign(1.0, means[i] - integers[i]);
  };
  const auto next_integer = [&](std::size_t i) {
    integers[i] += strides[i];
    strides[i] = -strides[i] - std::copysign(1.0, strides[i]);
  };

  std::size_t level = 0;
  start_level(level);
  for (int step = 0; step < limits.max_steps; ++step) {
    double radius = found.second.squared_distance;
    if (step > exhaustive_steps) radius = std::min(radius, limits.sufficient_ratio * found.best.squared_distance);
    residuals[level] = means[level] - integers[level];
    const double distance = distances_before[level] + residuals[level] * residuals[level] / lattice.variance(level);
    if (distance >= radius) {
      if (level == 0) {
        found.second_is_proved = radius == found.second.squared_distance;
        return found.second.values.empty() ? std::nullopt : std::optional{found};
      }
      next_integer(--level);
    } else if (level + 1 < n) {
      distances_before[++level] = distance;
      start_level(level);
    } else {
      found.second = {integers, distance};
      if (distance < found.best.squared_distance) std::swap(found.best, found.second);
      next_integer(level);
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<IntegerSolution> solve_integers(std::span<const double> floats, std::span<const double> covariance,
                                              const IntegerSearchLimits& limits) {
  if (covariance.size() != floats.size() * floats.size()) {
    throw std::invalid_argument("solve_integers: the covariance is not n by n");
  }
  if (floats.empty() || !std::ranges::all_of(floats, [](double x) { return std::isfinite(x); })) return std::nullopt;
  std::optional<Lattice> lattice = Lattice::factor(floats, covariance);
  if (!lattice) return std::nullopt;
  lattice->decorrelate();
  const double success_rate = bootstrapped_success_rate(*lattice);
  if (success_rate < limits.min_success_rate) return std::nullopt;

  std::optional<IntegerSolution> solution = search(*lattice, limits);
  if (!solution) return std::nullopt;
  solution->best.values = lattice->in_original_basis(solution->best.values);
  solution->second.values = lattice->in_original_basis(solution->second.values);
  solution->success_rate = success_rate;
  return solution;
}

}  // namespace perigee::nav
