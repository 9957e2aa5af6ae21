#include "nav/positioning/carrier_smoother.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/statistics.hpp"

namespace perigee::nav {
namespace {

std::optional<double> code_minus_phase_m(const Observation& observation) {
  const double difference_m = observation.pseudorange_m.value_or(NAN) -
                              observation.phase_cycles.value_or(NAN) * speed_of_light_mps / observation.carrier_hz;
  return std::isfinite(difference_m) ? std::optional(difference_m) : std::nullopt;
}

}  // namespace

ObservationEpoch CarrierSmoother::smooth(ObservationEpoch epoch) {
  const Seconds elapsed = epoch.time - previous_time_;
  if (elapsed <= Seconds{0} || elapsed > settings_.max_gap) averages_.clear();

  follow_common_change(epoch);

  Averages continued;
  for (Observation& observation : epoch.observations) {
    const auto measured_m = code_minus_phase_m(observation);
    if (!measured_m) continue;
    const Average average = updated(observation, *measured_m, elapsed);
    *observation.pseudorange_m += average.code_minus_phase_m - *measured_m;
    continued[{observation.satellite, observation.code}] = average;
  }
  averages_ = std::move(continued);
  previous_time_ = epoch.time;
  return epoch;
}

// A mixer that wanders against the sample clock moves every code minus phase alike. Averages of unequal age would lag
// behind that by unequal amounts.
void CarrierSmoother::follow_common_change(const ObservationEpoch& epoch) {
  std::vector<double> changes_m;
  for (const Observation& observation : epoch.observations) {
    const auto measured_m = code_minus_phase_m(observation);
    const auto found = averages_.find({observation.satellite, observation.code});
    if (measured_m && found != averages_.end() && !observation.lock_lost)
      changes_m.push_back(*measured_m - found->second.code_minus_phase_m);
  }
  if (changes_m.size() < 4) return;
  const double common_m = median(changes_m);
  for (auto& [signal, average] : averages_) average.code_minus_phase_m += common_m;
}

CarrierSmoother::Average CarrierSmoother::updated(const Observation& observation, double measured_m,
                                                  Seconds elapsed) const {
  const Average fresh{measured_m, 1};
  const auto found = averages_.find({observation.satellite, observation.code});
  if (found == averages_.end() || observation.lock_lost) return fresh;
  const Average& old = found->second;
  const double jump_m = measured_m - old.code_minus_phase_m;
  if (std::abs(jump_m) > settings_.max_jump_m) return fresh;
  const double epochs = std::clamp(settings_.time_constant / elapsed, 1.0, old.epochs + 1);
  return {old.code_minus_phase_m + jump_m / epochs, epochs};
}

}  // namespace perigee::nav
