#pragma once

#include "dsp/tracking/arm.hpp"
#include "dsp/tracking/pattern_sync.hpp"
#include "dsp/tracking/pilot_sync.hpp"

namespace perigee::dsp {

/// Finds and keeps the place of the code periods in a signal's pattern: its symbols, secondary code or long code.
///
/// The search goes on after it has succeeded, since the loops do not notice when whole code periods go missing.
class PatternLock {
 public:
  explicit PatternLock(const Arm& arm);

  /// Of the current code period, once that is known.
  [[nodiscard]] std::optional<int> place() const { return place_; }
  /// The pattern has since been found elsewhere.
  [[nodiscard]] bool misplaced() const { return misplaced_ >= 2; }

  /// A code period as the correlators saw it.
  struct Period {
    /// With the pattern taken off if its place was known.
    double in_phase = 0;
    /// The standard deviation of that.
    double sigma = 0;
    /// Of its last part.
    Sweep last_sweep;
  };
  /// Ends the current period, which is empty if the phase was not locked. Returns a match when the place is first
  /// found.
  std::optional<PilotSync::Match> end_period(const Arm& arm, const std::optional<Period>& period);

 private:
  [[nodiscard]] std::optional<PilotSync::Match> search(const Arm& arm, const Period& period);
  void reset();

  std::optional<PatternSync> symbols_;
  std::optional<PilotSync> pilot_;
  std::optional<int> place_;
  /// How often in a row the pattern was found elsewhere.
  int misplaced_ = 0;
};

}  // namespace perigee::dsp
