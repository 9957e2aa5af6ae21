#include "nav/positioning/reduction/rough_fix.hpp"

#include "core/statistics.hpp"
#include "nav/estimation/fault_exclusion.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

/// A step this long leaves two centimetres of linearisation error.
constexpr double converged_m = 1000;
constexpr int max_passes = 10;

/// Free of the ionosphere where there are two codes.
double code_of(const ChosenSatellite& satellite) {
  const Observation& first = *satellite.bands.front().code;
  const Observation* second = satellite.bands.size() > 1 ? satellite.bands[1].code : nullptr;
  if (second == nullptr || std::abs(second->carrier_hz / first.carrier_hz - 1) < 0.1) return *first.pseudorange_m;
  const double ratio = std::pow(first.carrier_hz / second->carrier_hz, 2);
  return (ratio * *first.pseudorange_m - *second->pseudorange_m) / (ratio - 1);
}

/// The unknowns are the position and the clock. `doubt_m` is how far off the guess may be.
std::vector<Equation> range_equations(std::span<const ChosenSatellite> satellites, GpsTime clock_reading,
                                      const OrbitSource& orbits, const RoughFix& guess, double doubt_m) {
  const bool on_ground = std::abs(norm(guess.position) - earth_radius_m) < 40e3;
  std::vector<Equation> equations;
  for (const ChosenSatellite& satellite : satellites) {
    const auto emission = solve_light_time(orbits, satellite.id, guess.position,
                                           clock_reading - Seconds{guess.clock_m / speed_of_light_mps});
    if (!emission) continue;
    const Direction<Itrf>& towards = emission->line_of_sight;
    const double air_m = on_ground ? 2.4 / std::max(dot(towards, direction_of(guess.position)), 0.05) : 0;
    const double modelled_m =
        emission->range_m + guess.clock_m + air_m - speed_of_light_mps * emission->satellite.clock_offset_s;
    // Ten metres also cover the offsets between systems.
    equations.push_back(
        {{-towards.x, -towards.y, -towards.z, 1},
         code_of(satellite) - modelled_m,
         std::max(10.0, emission->satellite.range_sigma_m) + air_m + doubt_m * doubt_m / earth_radius_m});
  }
  return equations;
}

std::optional<ScreenedFit> clock_step(std::span<const Equation> equations) {
  std::vector<double> residuals_m;
  for (const Equation& equation : equations) residuals_m.push_back(equation.residual);
  if (residuals_m.empty()) return std::nullopt;
  return ScreenedFit{{.unknowns = {0, 0, 0, median(residuals_m)}}};
}

double sigma_m(const Fit& fit) {
  // The codes are taken to be at most ten times as good as was assumed.
  const double factor = fit.redundancy > 0 ? std::max(fit.chi_square / fit.redundancy, 0.01) : 1;
  return std::sqrt(factor * (fit.covariance(0, 0) + fit.covariance(1, 1) + fit.covariance(2, 2)) / 3);
}

}  // namespace

std::optional<RoughFix> find_rough_fix(std::span<const ChosenSatellite> satellites, GpsTime clock_reading,
                                       const OrbitSource& orbits, RoughFix guess, bool held) {
  double doubt_m = guess.position == Position<Itrf>{} ? earth_radius_m : 0;
  for (int pass = 0; pass < max_passes; ++pass) {
    const auto equations = range_equations(satellites, clock_reading, orbits, guess, doubt_m);
    const auto screened = held ? clock_step(equations) : fit_excluding_faults(equations);
    if (!screened) break;
    const std::vector<double>& step = screened->fit.unknowns;
    const Position<Itrf> move{step[0], step[1], step[2]};
    guess = {guess.position + move, guess.clock_m + step[3], screened->consistent && screened->fit.redundancy >= 2};
    // The clock enters only through the satellites' motion, so its step may be far longer.
    doubt_m = std::hypot(norm(move), step[3] / 100);
    if (!held) guess.sigma_m = sigma_m(screened->fit);
    if (doubt_m < converged_m) return guess;
    if (!(doubt_m < 1e9)) break;
  }
  return std::nullopt;
}

}  // namespace perigee::nav
