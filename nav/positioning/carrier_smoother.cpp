#include "nav/positioning/carrier_smoother.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/statistics.hpp"
#include "nav/positioning/point_signal.hpp"

namespace perigee::nav {
namespace {

/// A median of fewer would be one satellite's own.
constexpr std::size_t min_in_common = 4;

double phase_m(const Observation& observation) {
  return observation.phase_cycles.value_or(NAN) * speed_of_light_mps / observation.carrier_hz;
}

double band_of(const Observation& observation) { return band_centre_hz(observation.satellite, observation.code); }

std::optional<double> code_minus_phase_m(const Observation& observation) {
  const double difference_m = observation.pseudorange_m.value_or(NAN) - phase_m(observation);
  return std::isfinite(difference_m) ? std::optional(difference_m) : std::nullopt;
}

}  // namespace

ObservationEpoch CarrierSmoother::smooth(ObservationEpoch epoch) {
  const Seconds elapsed = epoch.time - previous_time_;
  if (elapsed <= Seconds{0} || elapsed > settings_.max_gap) averages_.clear();

  follow_ionosphere(epoch);
  follow_common_change(epoch);

  Averages continued;
  for (Observation& observation : epoch.observations) {
    const auto measured_m = code_minus_phase_m(observation);
    if (!measured_m) continue;
    Average average = updated(observation, *measured_m, elapsed);
    average.last_phase_m = phase_m(observation);
    *observation.pseudorange_m += average.code_minus_phase_m - *measured_m;
    continued[{observation.satellite, observation.code}] = average;
  }
  averages_ = std::move(continued);
  previous_time_ = epoch.time;
  return epoch;
}

const CarrierSmoother::Average* CarrierSmoother::continued_by(const Observation& observation) const {
  const auto found = averages_.find({observation.satellite, observation.code});
  const bool goes_on = found != averages_.end() && !observation.lock_lost && code_minus_phase_m(observation);
  return goes_on ? &found->second : nullptr;
}

// What all satellites on a pair of bands share may be the mixers' doing, and is left to `follow_common_change`.
void CarrierSmoother::follow_ionosphere(const ObservationEpoch& epoch) {
  constexpr double min_dispersion_gap = 0.3;
  // A satellite's change beyond this rate is a slip that nobody flagged.
  constexpr double max_rate_mps = 0.15;
  std::map<SatelliteId, std::vector<const Observation*>> phases;
  for (const Observation& o : epoch.observations) {
    if (continued_by(o) != nullptr && !o.half_cycle_open) phases[o.satellite].push_back(&o);
  }
  std::map<std::pair<double, double>, std::map<SatelliteId, double>> changes_on_l1_m;
  for (const auto& [satellite, signals] : phases) {
    const auto [low, high] = std::ranges::minmax(signals, {}, &Observation::carrier_hz);
    const double gap = dispersion(low->carrier_hz) - dispersion(high->carrier_hz);
    const auto step_m = [&](const Observation* o) { return phase_m(*o) - continued_by(*o)->last_phase_m; };
    if (gap > min_dispersion_gap)
      changes_on_l1_m[{band_of(*low), band_of(*high)}][satellite] = (step_m(high) - step_m(low)) / gap;
  }
  for (const auto& [bands, changes_m] : changes_on_l1_m) {
    if (changes_m.size() < min_in_common) continue;
    std::vector<double> values_m(changes_m.size());
    std::ranges::transform(changes_m, values_m.begin(), [](const auto& entry) { return entry.second; });
    const double common_m = median(values_m);
    for (const auto& [satellite, change_m] : changes_m) {
      if (std::abs(change_m - common_m) > max_rate_mps * (epoch.time - previous_time_).count()) continue;
      for (const Observation* o : phases[satellite])
        averages_[{satellite, o->code}].code_minus_phase_m += 2 * dispersion(o->carrier_hz) * (change_m - common_m);
    }
  }
}

// A mixer that wanders against the sample clock moves every code minus phase of its band alike. Averages of unequal age
// would lag behind that by unequal amounts.
void CarrierSmoother::follow_common_change(const ObservationEpoch& epoch) {
  std::map<double, std::vector<double>> changes_m;
  for (const Observation& observation : epoch.observations) {
    if (const Average* old = continued_by(observation))
      changes_m[band_of(observation)].push_back(code_minus_phase_m(observation).value_or(0) - old->code_minus_phase_m);
  }
  for (const auto& [band_hz, changes_in_band_m] : changes_m) {
    if (changes_in_band_m.size() < min_in_common) continue;
    const double common_m = median(changes_in_band_m);
    for (auto& [signal, average] : averages_) {
      if (band_centre_hz(signal.first, signal.second) == band_hz) average.code_minus_phase_m += common_m;
    }
  }
}

CarrierSmoother::Average CarrierSmoother::updated(const Observation& observation, double measured_m,
                                                  Seconds elapsed) const {
  const Average fresh{measured_m, 1};
  const Average* old = continued_by(observation);
  if (old == nullptr) return fresh;
  const double jump_m = measured_m - old->code_minus_phase_m;
  if (std::abs(jump_m) > settings_.max_jump_m) return fresh;
  const double epochs = std::clamp(settings_.time_constant / elapsed, 1.0, old->epochs + 1);
  return {old->code_minus_phase_m + jump_m / epochs, epochs};
}

}  // namespace perigee::nav
