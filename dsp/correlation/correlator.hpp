#pragma once

#include <array>
#include <complex>
#include <span>

#include "dsp/correlation/baseband.hpp"
#include "dsp/correlation/replica.hpp"
#include "dsp/sample_time.hpp"

namespace perigee::dsp {

/// Where the local code and carrier stand at one instant, and how fast they run.
struct Oscillators {
  SampleTime time;
  double code_chips = 0;
  double chips_per_sample = 0;
  double phase_cycles = 0;
  double cycles_per_sample = 0;
};

/// A positive offset makes an early tap.
struct Tap {
  const Replica* replica;
  double offset_chips = 0;
};

struct Correlations {
  static constexpr std::size_t max_taps = 6;
  static constexpr std::size_t max_stretches = 10;

  /// For each tap, the sum of level x replica x conjugate carrier.
  std::array<std::complex<double>, max_taps> sums{};
  std::int64_t samples = 0;
};

/// The first sample of the column that starts nearest to `time`.
[[nodiscard]] inline std::int64_t nearest_column_start(SampleTime time) {
  return (time.sample() + Baseband::rows / 2) & -std::int64_t{Baseband::rows};
}

/// Correlates `samples` samples from `oscillators.time` on, rounded to whole columns and cut to what the baseband
/// holds. They start within the code, which repeats. A tap may be a chip from the prompt, or whole periods into a long
/// code.
[[nodiscard]] Correlations correlate(const Baseband& baseband, const Oscillators& oscillators, double samples,
                                     std::span<const Tap> taps);

/// The same for consecutive stretches of `samples` each, added to as many `results`. A call has a fixed cost of some
/// thousand samples, which they share.
void correlate(const Baseband& baseband, const Oscillators& oscillators, double samples, std::span<const Tap> taps,
               std::span<Correlations> results);

}  // namespace perigee::dsp
