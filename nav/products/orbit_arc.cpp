#include "nav/products/orbit_arc.hpp"

#include <array>
#include <cmath>

#include "nav/products/orbit_continuation.hpp"

namespace perigee::nav {
namespace {

/// Ten would do for a round orbit. Galileo's two eccentric ones need these at perigee.
constexpr int window = 16;
constexpr int half_window = window / 2;

/// For each node j of 0, 1, ..., count - 1: one over the product of (j - k) for the other nodes k.
template <int count>
constexpr std::array<double, count> lagrange_scales() {
  std::array<double, count> scales{};
  for (int j = 0; j < count; ++j) {
    double product = 1;
    for (int k = 0; k < count; ++k) product *= k == j ? 1 : j - k;
    scales[j] = 1 / product;
  }
  return scales;
}

/// Lagrange's polynomial through a window of nodes and its derivative, at `x` steps from the first. Products taken
/// from both sides need no division, so a time on a node is no special case.
OrbitPoint interpolate(const Position<Itrf>* nodes, double x, Seconds step) {
  static constexpr auto scales = lagrange_scales<window>();
  std::array<double, window> left{1};
  std::array<double, window> left_rate{0};
  for (int j = 1; j < window; ++j) {
    left[j] = left[j - 1] * (x - (j - 1));
    left_rate[j] = left_rate[j - 1] * (x - (j - 1)) + left[j - 1];
  }
  const Position<Itrf>& origin = nodes[half_window];
  Position<Itrf> sum;
  Position<Itrf> rate;
  double right = 1;
  double right_rate = 0;
  for (int j = window - 1; j >= 0; --j) {
    const Position<Itrf> node = scales[j] * (nodes[j] - origin);
    sum = sum + left[j] * right * node;
    rate = rate + (left_rate[j] * right + left[j] * right_rate) * node;
    right_rate = right_rate * (x - j) + right;
    right *= x - j;
  }
  return {origin + sum, 1 / step.count() * Velocity<Itrf>{rate.x, rate.y, rate.z}};
}

/// What one more node would change in the middle of a window. It shows where the samples are too far apart,
/// or hide a manoeuvre.
double next_term_m(const Position<Itrf>* nodes) {
  static constexpr auto scales = lagrange_scales<window + 1>();
  Position<Itrf> divided_difference;
  double product = 1;
  for (int j = 0; j <= window; ++j) divided_difference = divided_difference + scales[j] * (nodes[j] - nodes[0]);
  for (int j = 0; j < window; ++j) product *= half_window - 0.5 - j;
  return norm(divided_difference) * product;
}

}  // namespace

OrbitArc::OrbitArc(GpsTime first, Seconds step, std::vector<Position<Itrf>> positions)
    : span_{first, first + static_cast<double>(positions.size() - 1) * step}, step_(step) {
  const OrbitContinuation after = continue_orbit(positions, step, half_window);
  std::ranges::reverse(positions);
  const OrbitContinuation before = continue_orbit(positions, -step, half_window);
  sigma_one_step_after_m_ = after.sigma_m;
  sigma_one_step_before_m_ = before.sigma_m;

  nodes_.assign(before.positions.rbegin(), before.positions.rend());
  nodes_.insert(nodes_.end(), positions.rbegin(), positions.rend());
  nodes_.insert(nodes_.end(), after.positions.begin(), after.positions.end());
  // At a kink the terms shrink slowly, and the error is 10 to 30 times the next one.
  for (std::size_t i = 1; i < positions.size(); ++i) midway_sigma_m_.push_back(20 * next_term_m(&nodes_[i]));
}

OrbitPoint OrbitArc::at(GpsTime time) const {
  const double steps = (time - span_.first) / step_;
  const auto last = static_cast<int>(midway_sigma_m_.size());
  const int index = std::clamp(static_cast<int>(std::floor(steps)), -1, last);
  const double fraction = steps - index;

  OrbitPoint point = interpolate(&nodes_[index + 1], half_window - 1 + fraction, step_);
  if (index < 0) {
    point.sigma_m = sigma_one_step_before_m_ * continuation_error_growth(-steps);
  } else if (index == last) {
    point.sigma_m = sigma_one_step_after_m_ * continuation_error_growth(fraction);
  } else {
    point.sigma_m = midway_sigma_m_[index] * 4 * fraction * (1 - fraction);
  }
  return point;
}

}  // namespace perigee::nav
