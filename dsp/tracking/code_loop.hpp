#pragma once

#include <algorithm>

namespace perigee::dsp {

/// A delay-locked loop for what the carrier does not explain of the code's motion.
///
/// It is of second order, so that neither the ionosphere nor a tuning error leaves a lag. It starts as a straight-line
/// fit through all that it has seen, which settles as fast as the noise allows, and narrows until it has its bandwidth.
class CodeLoop {
 public:
  explicit CodeLoop(double bandwidth_hz) : bandwidth_hz_(bandwidth_hz) {}

  /// Takes how far the signal was ahead during an interval, and returns how many chips to advance the code.
  [[nodiscard]] double update(double error_chips, double interval_s) {
    // A line fitted over a time t has the gains 4/t and 6/t^2, and as a steady loop they would give 11/(8t) hertz.
    const double memory_s = std::min(pull_in_memory_s + std::max(age_s_ - pull_in_s, 0.0), 11 / (8 * bandwidth_hz_));
    age_s_ += interval_s;
    rate_chips_per_s_ += 6 * interval_s / (memory_s * memory_s) * error_chips;
    return 4 * interval_s / memory_s * error_chips;
  }

  /// The code rate on top of the carrier's.
  [[nodiscard]] double rate_chips_per_s() const { return rate_chips_per_s_; }
  [[nodiscard]] double age_s() const { return age_s_; }
  void restart() { age_s_ = rate_chips_per_s_ = 0; }

 private:
  /// A line fit forgets its start only as 1/t, so the loop first stays wide until acquisition's error has died away.
  static constexpr double pull_in_s = 0.45;
  static constexpr double pull_in_memory_s = 0.15;

  double bandwidth_hz_;
  double age_s_ = 0;
  double rate_chips_per_s_ = 0;
};

}  // namespace perigee::dsp
