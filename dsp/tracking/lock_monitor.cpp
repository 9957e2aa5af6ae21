#include "dsp/tracking/lock_monitor.hpp"

#include <algorithm>

#include "dsp/decibel.hpp"
#include "dsp/tracking/discriminators.hpp"

namespace perigee::dsp {
namespace {

constexpr double noise_memory_s = 2;
constexpr double power_memory_s = 0.5;
constexpr double phase_memory_s = 0.08;
constexpr double frequency_memory_s = 0.5;
/// What the averages start from counts for this long.
constexpr double prior_s = 0.015;

/// The signal is lost after three windows in a row below this.
constexpr double lost_cn0_dbhz = 23;
constexpr double window_s = 0.2;

}  // namespace

LockMonitor::LockMonitor(double rate_hz, double cn0_dbhz, double noise_per_sample)
    : rate_hz_(rate_hz), noise_per_sample_(noise_per_sample), power_(from_db(cn0_dbhz) * noise_per_sample / rate_hz) {}

void LockMonitor::add_noise(std::complex<double> difference, double samples) {
  noise_per_sample_ +=
      (std::norm(difference) / samples - noise_per_sample_) * samples / (2 * rate_hz_ * noise_memory_s);
}

void LockMonitor::add_prompt(std::complex<double> prompt, double samples, double frequency_error_hz) {
  watch_power((std::norm(prompt) - noise_power(samples)) / (samples * samples), samples / rate_hz_);
  watch_phase(prompt, samples, frequency_error_hz);
}

void LockMonitor::watch_power(double power, double interval_s) {
  age_s_ += interval_s;
  power_ += (power - power_) * interval_s / std::min(age_s_ + prior_s, power_memory_s);

  window_energy_ += power * interval_s;
  window_s_ += interval_s;
  if (window_s_ < window_s) return;
  const bool empty = window_energy_ / window_s_ * rate_hz_ < from_db(lost_cn0_dbhz) * noise_per_sample_;
  empty_windows_ = empty ? empty_windows_ + 1 : 0;
  window_energy_ = window_s_ = 0;
}

void LockMonitor::watch_phase(std::complex<double> prompt, double samples, double frequency_error_hz) {
  const double interval_s = samples / rate_hz_;
  const double coherence =
      cos_twice_phase(prompt) / expected_cos_twice_phase(signal_power(samples) / noise_power(samples));
  coherence_ += (coherence - coherence_) * interval_s / std::min(age_s_ + prior_s, phase_memory_s);
  frequency_error_hz_ += (frequency_error_hz - frequency_error_hz_) * interval_s / frequency_memory_s;

  // A Costas loop also holds still half the update rate away from the carrier.
  const bool false_lock = std::abs(frequency_error_hz_) > 0.25 / interval_s;
  phase_locked_ = coherence_ > (phase_locked_ ? 0.4 : 0.7) && !false_lock && empty_windows_ == 0;
}

void LockMonitor::expect_sum_of(int prompts) {
  power_ *= prompts * prompts;
  noise_per_sample_ *= prompts;
}

double LockMonitor::cn0_dbhz() const { return to_db(power_ * rate_hz_ / noise_per_sample_); }

double LockMonitor::signal_power(double samples) const {
  return std::max(power_, from_db(lost_cn0_dbhz) * noise_per_sample_ / rate_hz_) * samples * samples;
}

bool LockMonitor::signal_lost() const { return empty_windows_ >= 3; }

}  // namespace perigee::dsp
