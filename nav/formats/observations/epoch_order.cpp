#include "nav/formats/observations/epoch_order.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace perigee::nav {
namespace {

using Signal = std::pair<SatelliteId, ObservationCode>;

Signal signal_of(const Observation& observation) { return {observation.satellite, observation.code}; }

/// Sorts, then folds each item into the one before it that has the same key. Returns how many were folded.
template <class Item, class Key, class Fold>
int sort_and_fold(std::vector<Item>& items, Key key, Fold fold) {
  if (std::ranges::adjacent_find(items, std::ranges::greater_equal{}, key) == items.end()) return 0;
  std::ranges::stable_sort(items, {}, key);
  std::size_t last = 0;
  for (std::size_t i = 1; i < items.size(); ++i) {
    if (key(items[i]) == key(items[last])) {
      fold(items[last], items[i]);
    } else if (++last != i) {
      items[last] = std::move(items[i]);
    }
  }
  const auto folded = static_cast<int>(items.size() - last - 1);
  items.resize(last + 1);
  return folded;
}

}  // namespace

void order_observations(std::vector<Observation>& observations) {
  sort_and_fold(observations, signal_of,
                [](Observation& first, const Observation& again) { first.lock_lost |= again.lock_lost; });
}

Disorder order_epochs(std::vector<ObservationEpoch>& epochs) {
  Disorder disorder;
  for (std::size_t i = 1; i < epochs.size(); ++i) disorder.late += epochs[i].time < epochs[i - 1].time;
  disorder.repeated = sort_and_fold(
      epochs, [](const ObservationEpoch& epoch) { return epoch.time; },
      [](ObservationEpoch& first, const ObservationEpoch& again) {
        first.observations.insert(first.observations.end(), again.observations.begin(), again.observations.end());
        order_observations(first.observations);
      });
  return disorder;
}

void settle_lock_flags(std::vector<ObservationEpoch>& epochs, std::vector<GpsTime> power_failures) {
  std::ranges::sort(power_failures);
  auto next_failure = power_failures.begin();
  std::set<Signal> flagged_since_failure;
  std::set<Signal> flag_due;
  for (ObservationEpoch& epoch : epochs) {
    for (; next_failure != power_failures.end() && *next_failure <= epoch.time; ++next_failure) {
      flagged_since_failure.clear();
    }
    const bool after_failure = next_failure != power_failures.begin();
    for (Observation& observation : epoch.observations) {
      const Signal signal = signal_of(observation);
      if (!observation.phase_cycles) {
        if (std::exchange(observation.lock_lost, false)) flag_due.insert(signal);
        continue;
      }
      if (!flag_due.empty() && flag_due.erase(signal) > 0) observation.lock_lost = true;
      if (after_failure && flagged_since_failure.insert(signal).second) observation.lock_lost = true;
    }
    std::erase_if(epoch.observations, [](const Observation& o) {
      return !o.pseudorange_m && !o.phase_cycles && !o.doppler_hz && !o.cn0_dbhz;
    });
  }
  std::erase_if(epochs, [](const ObservationEpoch& epoch) { return epoch.observations.empty(); });
}

}  // namespace perigee::nav
