#pragma once

#include <optional>

#include "nav/positioning/reduction/reduced_epoch.hpp"

namespace perigee::nav {

/// Receivers keep their clocks near GPS time by steps of a millisecond. The rough clock follows the codes, and this
/// mends what did not step with them: the phases, or the instant at which the observations were taken.
class ClockJumpRepair {
 public:
  /// `previous` has been repaired already. True if there is a jump between the two.
  bool repair(ReducedEpoch& epoch, const std::optional<ReducedEpoch>& previous);

 private:
  [[nodiscard]] bool find_jump(const ReducedEpoch& epoch, const ReducedEpoch& previous);

  /// What is added to the phases, and how much later than the rough clock says the observations were taken.
  double phase_m_ = 0;
  double late_s_ = 0;
  /// Of the rough clock, between jumps.
  std::optional<double> drift_mps_;
};

}  // namespace perigee::nav
