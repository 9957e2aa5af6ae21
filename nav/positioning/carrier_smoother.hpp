#pragma once

#include <map>

#include "core/observation.hpp"

namespace perigee::nav {

struct SmoothingSettings {
  /// The ionosphere drives code and phase apart, which biases a satellite with one band by twice its change over this
  /// time.
  Seconds time_constant{100};
  Seconds max_gap{10};
  /// A step in code minus phase beyond this is a slip or a clock jump, not noise.
  double max_jump_m = 20;
};

/// Hatch's filter: averages each signal's code minus phase, and so gives the code nearly the phase's noise.
/// A signal starts afresh when it loses lock, misses an epoch, or jumps. Where a satellite has phases on two distant
/// bands, its averages follow the ionosphere's change that those measure.
class CarrierSmoother {
 public:
  explicit CarrierSmoother(const SmoothingSettings& settings = {}) : settings_(settings) {}

  /// The same epoch with smoothed pseudoranges. Those without a phase stay as they are.
  [[nodiscard]] ObservationEpoch smooth(ObservationEpoch epoch);

 private:
  struct Average {
    double code_minus_phase_m = 0;
    double epochs = 0;
    double last_phase_m = 0;
  };
  using Averages = std::map<std::pair<SatelliteId, ObservationCode>, Average>;

  /// Null unless the signal's phase goes on from the last epoch.
  [[nodiscard]] const Average* continued_by(const Observation& observation) const;
  void follow_ionosphere(const ObservationEpoch& epoch);
  void follow_common_change(const ObservationEpoch& epoch);
  [[nodiscard]] Average updated(const Observation& observation, double measured_m, Seconds elapsed) const;

  SmoothingSettings settings_;
  GpsTime previous_time_;
  Averages averages_;
};

}  // namespace perigee::nav
