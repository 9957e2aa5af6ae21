#pragma once

#include <complex>
#include <span>

#include "dsp/signal_table.hpp"

namespace perigee::dsp {

struct EarlyPromptLate {
  std::complex<double> early;
  std::complex<double> prompt;
  std::complex<double> late;

  void operator+=(const EarlyPromptLate& more) { *this = {early + more.early, prompt + more.prompt, late + more.late}; }
};

/// Early minus late along the prompt. It measures its own gain, which depends on the front end's filter.
class CodeDiscriminator {
 public:
  CodeDiscriminator(double spacing_chips, std::span<const Subcarrier> subcarriers);

  /// From early to late.
  [[nodiscard]] double spacing_chips() const { return spacing_chips_; }

  /// How far the signal is ahead, from the sums of one interval and the power that the signal has in its prompt.
  [[nodiscard]] double error_chips(const EarlyPromptLate& sums, double signal_power, double interval_s);

 private:
  double spacing_chips_;
  /// How fast the unfiltered correlation falls from its peak, for each chip.
  double slope_;
  /// How far early and late lie below the prompt, against an unfiltered signal's one.
  double sharpness_ = 1;
  double age_s_ = 0;
};

}  // namespace perigee::dsp
