#pragma once

#include <optional>

#include "dsp/correlation/correlator.hpp"
#include "dsp/tracking/code_discriminator.hpp"

namespace perigee::dsp {

/// A stretch of time within one code period, over which the local code and carrier run evenly.
struct Sweep {
  StreamTime start;
  double duration_s;
  /// At the start, from that of the period.
  double code_chips;
  /// The code's rate over the nominal one.
  double code_speed;
  double phase_cycles;
  double doppler_hz;
};

/// The correlators of one satellite on one baseband. A signal with sidebands has an arm for each.
class Arm {
 public:
  /// With secondary codes and each component's own phase taken off, so all have the band's reference phase.
  struct Sums {
    EarlyPromptLate tracked;
    /// Early and late at half the distance, if they were asked for.
    std::complex<double> inner_early;
    std::complex<double> inner_late;
    /// The prompt that carries the symbols, once the place is known.
    std::complex<double> data;
    double samples = 0;
  };

  /// The baseband must outlive it.
  Arm(const Signal& signal, int prn, const Baseband& baseband);

  [[nodiscard]] const Signal& signal() const { return *signal_; }
  [[nodiscard]] double rate_hz() const { return baseband_->rate_hz(); }
  /// Of the samples so far.
  [[nodiscard]] StreamTime end() const { return {SampleTime(baseband_->end()), rate_hz()}; }

  /// The code periods after which the tracked component repeats, or else those of a symbol.
  [[nodiscard]] int pattern_periods() const;
  /// The sign that the tracked component has in each of them.
  [[nodiscard]] const Bits& pattern() const { return pattern_; }
  [[nodiscard]] bool has_long_pilot() const { return pilot_ && signal_->pilot->periods_per_code > 1; }

  /// Empty where its outer taps would leave the main peak, or the samples are too coarse to show that.
  [[nodiscard]] std::optional<DoubleDelta> make_double_delta(double cn0_hz) const;
  /// Beside a double delta, it has that one's outer taps.
  [[nodiscard]] CodeDiscriminator make_discriminator(const std::optional<DoubleDelta>& beside, double cn0_hz) const;

  /// `place` is the period's in the pattern. While that is unknown, a long pilot's data component stands in for it.
  /// Early and late are `side_chips` from the prompt, and are left out if that is zero.
  [[nodiscard]] Sums correlate(const Sweep& sweep, std::optional<int> place, double side_chips,
                               bool with_inner = false) const;
  /// Whole periods one after another, each like the `first`, for less than they would cost apart. Not for a long pilot.
  void correlate(const Sweep& first, int place, double side_chips, bool with_inner, std::span<Sums> periods) const;
  static constexpr std::size_t max_periods = Correlations::max_stretches;

 private:
  template <std::size_t Most>
  void correlate_into(const Sweep& sweep, std::optional<int> place, double side_chips, bool with_inner,
                      std::span<Sums> periods) const;
  [[nodiscard]] std::vector<Subcarrier> subcarriers() const;

  const Signal* signal_;
  const Baseband* baseband_;
  Bits pattern_;
  Bits data_pattern_;
  std::complex<double> tracked_turn_;
  std::complex<double> data_turn_;
  Replica data_;
  std::optional<Replica> pilot_;
};

}  // namespace perigee::dsp
