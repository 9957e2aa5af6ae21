#include "nav/products/orbit_continuation.hpp"

#include <algorithm>
#include <cmath>

#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

constexpr double earth_j2 = 1.0826359e-3;
/// How many samples are foretold to measure the error.
constexpr int trials = 5;

/// In the axes that the Earth has at the last sample, held still. Rates are per step, so they are lengths too.
using Still = Position<Itrf>;

struct Motion {
  Still position;
  Still rate;
};

Still gravity(const Still& r, Seconds step) {
  const double r2 = dot(r, r);
  const double oblateness = 1.5 * earth_j2 * earth_radius_m * earth_radius_m / r2;
  const double equatorial = 1 + oblateness * (1 - 5 * r.z * r.z / r2);
  const double scale = -earth_gm_m3ps2 * step.count() * step.count() / (r2 * std::sqrt(r2));
  return scale * Still{equatorial * r.x, equatorial * r.y, (equatorial + 2 * oblateness) * r.z};
}

/// One step on (+1) or back (-1), by the fourth-order Runge-Kutta-Nyström method.
Motion advance(Motion motion, Seconds step, int direction) {
  constexpr int substeps = 8;
  const double h = static_cast<double>(direction) / substeps;
  for (int i = 0; i < substeps; ++i) {
    const auto& [r, v] = motion;
    const Still start = gravity(r, step);
    const Still middle = gravity(r + h / 2 * v + h * h / 8 * start, step);
    const Still end = gravity(r + h * v + h * h / 2 * middle, step);
    motion = {r + h * v + h * h / 6 * (start + 2 * middle), v + h / 6 * (start + 4 * middle + end)};
  }
  return motion;
}

/// An orbit close to `samples`, at their epochs and `count` more.
std::vector<Still> reference_orbit(const std::vector<Still>& samples, Seconds step, int count) {
  const std::size_t middle = samples.size() / 2;
  const auto across = [&](std::size_t k) { return samples[middle + k] - samples[middle - k]; };
  const Motion start{samples[middle], 1.0 / 60 * (45 * across(1) - 9 * across(2) + across(3))};

  std::vector<Still> orbit(samples.size() + count);
  for (const int direction : {-1, 1}) {
    Motion motion = start;
    for (auto i = static_cast<std::ptrdiff_t>(middle); i >= 0 && i < std::ssize(orbit); i += direction) {
      orbit[i] = motion.position;
      motion = advance(motion, step, direction);
    }
  }
  return orbit;
}

/// The value at `index` of the polynomial through the values just before it.
Still foretell(const std::vector<Still>& values, std::size_t index) {
  Still next;
  double signed_binomial = -1;
  for (int k = 1; k <= continuation_samples; ++k) {
    signed_binomial *= -static_cast<double>(continuation_samples + 1 - k) / k;
    next = next + signed_binomial * values[index - k];
  }
  return next;
}

double one_step_sigma_m(const std::vector<Still>& departures) {
  // SP3 rounds to 1 mm, and `foretell` multiplies such noise by 59. That is the least, and counts as one trial.
  constexpr double rounding_m = 0.017;
  double sum_m2 = rounding_m * rounding_m;
  for (std::size_t i = continuation_samples; i < departures.size(); ++i) {
    const Still miss = departures[i] - foretell(departures, i);
    sum_m2 += dot(miss, miss) / 3;
  }
  return std::sqrt(sum_m2 / static_cast<double>(departures.size() - continuation_samples + 1));
}

}  // namespace

OrbitContinuation continue_orbit(std::span<const Position<Itrf>> samples, Seconds step, int count) {
  samples = samples.last(std::min<std::size_t>(samples.size(), continuation_samples + trials));
  const auto last = static_cast<int>(samples.size()) - 1;
  std::vector<Still> departures;
  for (int i = 0; i <= last; ++i) departures.push_back(after_earth_rotation(samples[i], (last - i) * step));
  const std::vector<Still> reference = reference_orbit(departures, step, count);
  for (int i = 0; i <= last; ++i) departures[i] = departures[i] - reference[i];

  OrbitContinuation continuation{.sigma_m = one_step_sigma_m(departures)};
  for (int k = 1; k <= count; ++k) {
    departures.push_back(foretell(departures, last + k));
    continuation.positions.push_back(after_earth_rotation(reference[last + k] + departures.back(), k * step));
  }
  return continuation;
}

double continuation_error_growth(double steps) {
  double growth = 1;
  for (int k = 0; k < continuation_samples; ++k) growth *= (steps + k) / (k + 1);
  return growth;
}

}  // namespace perigee::nav
