#include "dsp/tracking/lock_monitor.hpp"

#include <algorithm>

#include "dsp/tracking/discriminators.hpp"

namespace perigee::dsp {

void LockMonitor::add(const Interval& interval) {
  const double duration_s = interval.duration_s;
  const double memory_s = interval.weak ? std::clamp(150 * duration_s / interval.snr, 0.08, 0.5) : 0.08;
  // Doubling the phase would drown a weak pilot in noise.
  const double coherence = interval.weak && interval.sign_known
                               ? interval.prompt.real()
                               : cos_twice_phase(interval.prompt) / expected_cos_twice_phase(interval.snr);
  age_s_ += duration_s;
  coherence_ += (coherence - coherence_) * duration_s / std::min(age_s_ + memory_s / 5, memory_s);
  frequency_error_hz_ += (interval.frequency_error_hz - frequency_error_hz_) * duration_s * (interval.weak ? 1 : 2);

  // A Costas loop also holds still half the update rate away from the carrier.
  const bool false_lock = std::abs(frequency_error_hz_) * duration_s > 0.25;
  phase_locked_ = coherence_ > (phase_locked_ ? 0.4 : 0.7) && !false_lock;
  watch_for_slip(interval);
}

// A slip takes the prompt through quadrature, and a pilot's through the opposite sign. A signal that is gone counts
// too, more slowly. The limit is what noise alone reaches about once in an hour.
void LockMonitor::watch_for_slip(const Interval& interval) {
  const std::complex<double> prompt = interval.prompt;
  stray_ += interval.sign_known ? 0.3 - prompt.real() : 0.25 + std::abs(prompt.imag()) - std::abs(prompt.real());
  // A narrow loop leaves more of the oscillator's wander in the prompts, and takes several of them to slip.
  const double least = interval.weak ? 1.2 : 0.8;
  const double limit =
      std::max((interval.sign_known ? 5.5 : 8) / interval.snr, least) * std::max(8e-3 / interval.duration_s, 1.0);
  slipping_ = stray_ >= limit;
  stray_ = std::clamp(stray_, 0.0, limit);
}

}  // namespace perigee::dsp
