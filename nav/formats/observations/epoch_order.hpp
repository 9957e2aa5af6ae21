#pragma once

#include <vector>

#include "core/observation.hpp"

namespace perigee::nav {

/// Orders by satellite and code. Of a signal that is there twice, the first stays, with the flags of both.
void order_observations(std::vector<Observation>& observations);

struct Disorder {
  /// Epochs that came after a later one.
  int late = 0;
  int repeated = 0;
};

/// Orders by time, and makes one epoch of those that share a time.
Disorder order_epochs(std::vector<ObservationEpoch>& epochs);

/// Flags each signal's first phase since each of `power_failures`, and moves a loss of lock that is flagged where the
/// phase is missing on to the next phase. Then drops the observations that hold no value, and the empty epochs.
void settle_lock_flags(std::vector<ObservationEpoch>& epochs, std::vector<GpsTime> power_failures);

}  // namespace perigee::nav
