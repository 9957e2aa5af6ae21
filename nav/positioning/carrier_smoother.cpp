#include "nav/positioning/carrier_smoother.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace perigee::nav {

ObservationEpoch CarrierSmoother::smooth(ObservationEpoch epoch) {
  const Seconds elapsed = epoch.time - previous_time_;
  if (elapsed <= Seconds{0} || elapsed > settings_.max_gap) averages_.clear();

  Averages continued;
  for (Observation& observation : epoch.observations) {
    if (!observation.pseudorange_m || !observation.phase_cycles) continue;
    const double phase_m = *observation.phase_cycles * speed_of_light_mps / observation.carrier_hz;
    const double code_minus_phase_m = *observation.pseudorange_m - phase_m;
    if (!std::isfinite(code_minus_phase_m)) continue;
    const Average average = updated(observation, code_minus_phase_m, elapsed);
    observation.pseudorange_m = phase_m + average.code_minus_phase_m;
    continued[{observation.satellite, observation.code}] = average;
  }
  averages_ = std::move(continued);
  previous_time_ = epoch.time;
  return epoch;
}

CarrierSmoother::Average CarrierSmoother::updated(const Observation& observation, double code_minus_phase_m,
                                                  Seconds elapsed) const {
  const Average fresh{code_minus_phase_m, 1};
  const auto found = averages_.find({observation.satellite, observation.code});
  if (found == averages_.end() || observation.lock_lost) return fresh;
  const Average& old = found->second;
  const double jump_m = code_minus_phase_m - old.code_minus_phase_m;
  if (std::abs(jump_m) > settings_.max_jump_m) return fresh;
  const double epochs = std::clamp(settings_.time_constant / elapsed, 1.0, old.epochs + 1);
  return {old.code_minus_phase_m + jump_m / epochs, epochs};
}

}  // namespace perigee::nav
