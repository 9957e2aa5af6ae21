#pragma once

#include <complex>
#include <span>

#include "dsp/signal_table.hpp"

namespace perigee::dsp {

struct EarlyPromptLate {
  std::complex<double> early;
  std::complex<double> prompt;
  std::complex<double> late;
};

/// A delay-locked loop for what the carrier does not explain of the code's motion.
///
/// It is of second order, so that neither the ionosphere nor a tuning error leaves a lag. It starts as a straight-line
/// fit through all that it has seen, which settles as fast as the noise allows, and narrows until it has its bandwidth.
class CodeLoop {
 public:
  CodeLoop(double bandwidth_hz, double spacing_chips, std::span<const Subcarrier> subcarriers);

  /// Takes the sums of one interval, the power that the signal has in its prompt, and how far the replica was ahead
  /// through rounding. Returns how many chips to advance the code.
  [[nodiscard]] double update(const EarlyPromptLate& sums, double signal_power, double rounding_chips,
                              double interval_s);

  /// The code rate on top of the carrier's.
  [[nodiscard]] double rate_chips_per_s() const { return rate_chips_per_s_; }
  [[nodiscard]] double age_s() const { return age_s_; }
  void restart() { age_s_ = rate_chips_per_s_ = 0; }

 private:
  [[nodiscard]] double error_chips(const EarlyPromptLate& sums, double signal_power, double interval_s);

  double bandwidth_hz_;
  double spacing_chips_;
  /// How fast the unfiltered correlation falls from its peak, for each chip.
  double slope_;
  /// How far early and late lie below the prompt, against an unfiltered signal's one.
  double sharpness_ = 1;
  double age_s_ = 0;
  double rate_chips_per_s_ = 0;
};

}  // namespace perigee::dsp
