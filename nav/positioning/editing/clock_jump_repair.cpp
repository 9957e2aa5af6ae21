#include "nav/positioning/editing/clock_jump_repair.hpp"

#include "core/statistics.hpp"
#include "nav/estimation/least_squares.hpp"

namespace perigee::nav {
namespace {

constexpr double millisecond_m = speed_of_light_mps / 1000;

/// The whole milliseconds that a step is, within a tolerance. Zero if it is something else.
double whole_milliseconds_m(double step_m, double tolerance_m) {
  const double rest_m = std::remainder(step_m, millisecond_m);
  return std::abs(rest_m) < tolerance_m ? step_m - rest_m : 0;
}

/// How badly the phases' changes fit one move and one step of the clock, if the observations were taken this late.
double misfit(const ReducedEpoch& epoch, const ReducedEpoch& previous, double late_s, double common_m) {
  std::vector<Equation> equations;
  for (const ReducedSatellite& satellite : epoch.satellites) {
    const auto change_m = phase_change_m(satellite.signals.front(), previous.satellite(satellite.id));
    const Direction<Itrf>& towards = satellite.line_of_sight;
    if (change_m)
      equations.push_back({{towards.x, towards.y, towards.z, 1},
                           *change_m - common_m - satellite.range_rate_mps * late_s,
                           satellite.signals.front().phase->sigma_m});
  }
  const auto fit = equations.size() > 5 ? fit_least_squares(equations) : std::nullopt;
  return fit ? fit->chi_square : 0;
}

}  // namespace

bool ClockJumpRepair::repair(ReducedEpoch& epoch, const std::optional<ReducedEpoch>& previous) {
  const bool jumped = previous && find_jump(epoch, *previous);
  for (ReducedSatellite& satellite : epoch.satellites) {
    for (ReducedSignal& signal : satellite.signals) {
      if (signal.code) signal.code->value_m -= satellite.range_rate_mps * late_s_;
      if (signal.phase) signal.phase->value_m += phase_m_ - satellite.range_rate_mps * late_s_;
    }
  }
  return jumped;
}

bool ClockJumpRepair::find_jump(const ReducedEpoch& epoch, const ReducedEpoch& previous) {
  std::vector<double> changes_m;
  for (const ReducedSatellite& satellite : epoch.satellites) {
    const auto change_m = phase_change_m(satellite.signals.front(), previous.satellite(satellite.id));
    if (change_m) changes_m.push_back(*change_m);
  }
  if (changes_m.empty()) return false;
  const double common_m = median(changes_m);
  const double phase_jump_m = whole_milliseconds_m(common_m + phase_m_, 100);
  phase_m_ -= phase_jump_m;

  const double elapsed_s = (epoch.time - previous.time).count();
  const double step_m = epoch.clock_m - previous.clock_m;
  const double clock_jump_m = whole_milliseconds_m(step_m - drift_mps_.value_or(0) * elapsed_s, millisecond_m / 20);
  drift_mps_ = (step_m - clock_jump_m) / elapsed_s;
  const double jump_s = clock_jump_m / speed_of_light_mps;
  if (jump_s != 0 &&
      10 * misfit(epoch, previous, late_s_ + jump_s, common_m) < misfit(epoch, previous, late_s_, common_m))
    late_s_ += jump_s;
  return phase_jump_m != 0 || clock_jump_m != 0;
}

}  // namespace perigee::nav
