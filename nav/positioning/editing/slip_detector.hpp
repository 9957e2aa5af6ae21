#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "nav/positioning/editing/clock_jump_repair.hpp"
#include "nav/positioning/ledger.hpp"
#include "nav/positioning/reduction/reduced_epoch.hpp"

namespace perigee::nav {

/// Finds where a phase does not follow on from its last value, and marks it as slipped. Epochs must come in order.
class SlipDetector {
 public:
  /// A phase that has been missing for longer than `max_gap` starts anew.
  SlipDetector(Seconds max_gap, Ledger& ledger) : max_gap_(max_gap), ledger_(ledger) {}

  /// Also repairs the phases after a clock jump, and notes how fast each satellite's ionosphere changes.
  void screen(ReducedEpoch& epoch);

 private:
  /// The two combinations of a band with its satellite's first.
  struct PairHistory {
    GpsTime time;
    std::array<Tracking, 4> trackings;
    int count = 0;
    double geometry_free_m = 0;
    double rate_mps = 0;
    /// Mean squares of the misses of the prediction, and of the steps.
    double miss_m2 = 0;
    double step_m2 = 0;
    double wide_lane_cycles = 0;
    double wide_lane_variance = 0;
    int wide_lane_count = 0;
    bool wide_lane_suspect = false;
  };

  void screen_pair(ReducedSatellite& satellite, ReducedSignal& second, GpsTime time);
  [[nodiscard]] static bool geometry_free_jumps(PairHistory& history, const ReducedSignal& first,
                                                const ReducedSignal& second, double elapsed_s);
  [[nodiscard]] static bool wide_lane_jumps(PairHistory& history, const ReducedSignal& first,
                                            const ReducedSignal& second);
  void screen_time_differences(ReducedEpoch& epoch);

  Seconds max_gap_;
  Ledger& ledger_;
  ClockJumpRepair clock_repair_;
  std::optional<ReducedEpoch> previous_;
  std::map<std::tuple<SatelliteId, char, char>, PairHistory> pairs_;
};

}  // namespace perigee::nav
