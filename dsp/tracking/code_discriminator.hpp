#pragma once

#include <complex>
#include <optional>
#include <span>

#include "dsp/signal_table.hpp"

namespace perigee::dsp {

struct EarlyPromptLate {
  std::complex<double> early;
  std::complex<double> prompt;
  std::complex<double> late;

  void operator+=(const EarlyPromptLate& more) { *this = {early + more.early, prompt + more.prompt, late + more.late}; }
  [[nodiscard]] double along_prompt(std::complex<double> sum) const { return (sum * std::conj(prompt)).real(); }
};

/// Early minus late along the prompt. It measures its own gain, which depends on the front end's filter.
class CodeDiscriminator {
 public:
  CodeDiscriminator(double spacing_chips, std::span<const Subcarrier> subcarriers, double cn0_hz);

  /// From early to late.
  [[nodiscard]] double spacing_chips() const { return spacing_chips_; }

  /// How far the signal is ahead, from the sums of one interval and the power that the signal has in its prompt.
  [[nodiscard]] double error_chips(const EarlyPromptLate& sums, double signal_power, double interval_s);
  /// Takes the same, and returns how far early and late lie below the prompt, against an unfiltered signal's one.
  [[nodiscard]] double sharpness(const EarlyPromptLate& sums, double signal_power, double interval_s);

 private:
  double spacing_chips_;
  /// How fast the unfiltered correlation falls from its peak, for each chip.
  double slope_;
  double sharpness_ = 1;
  /// Of that mean, with what its first guess counts for.
  double age_s_;
};

/// Twice the early minus late of an inner pair, less that of a pair twice as far apart. An echo's correlation is a
/// straight line across all four unless its own peak or foot lies among them, and then it cancels.
class DoubleDelta {
 public:
  DoubleDelta(double inner_spacing_chips, std::span<const Subcarrier> subcarriers, double cn0_hz);

  [[nodiscard]] double inner_spacing_chips() const { return inner_.spacing_chips(); }

  /// Empty while the peak is not between the inner taps, since it is blind beyond the outer ones, and where a
  /// filter has rounded the peak so far that little but noise is left.
  [[nodiscard]] std::optional<double> error_chips(const EarlyPromptLate& inner, const EarlyPromptLate& outer,
                                                  double signal_power, double interval_s);

 private:
  CodeDiscriminator inner_;
  CodeDiscriminator outer_;
  double slope_;
  /// The means of how far the outer taps lie below the prompt.
  double early_drop_ = 0;
  double late_drop_ = 0;
};

}  // namespace perigee::dsp
