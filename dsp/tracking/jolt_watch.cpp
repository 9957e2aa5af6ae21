#include "dsp/tracking/jolt_watch.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace perigee::dsp {
namespace {

/// A weaker signal fades by noise alone.
constexpr double least_snr = 16;
constexpr double sigmas = 4.5;
constexpr double least_phase_cycles = 0.05;
constexpr double least_code_chips = 0.015;
constexpr double code_memory_s = 0.06;

}  // namespace

bool JoltWatch::Error::leaps(double value, double least, double duration_s, double age_s) {
  constexpr double memory_s = 2;
  // The loop overshoots after a jolt, and only the first sign tells anything.
  constexpr double rest_s = 0.5;
  const bool leap =
      age_s > learning_s && quiet_for_s <= 0 && std::abs(value) > std::max(least, sigmas * std::sqrt(variance));
  quiet_for_s = leap ? rest_s : quiet_for_s - duration_s;
  variance += (value * value - variance) * duration_s / std::min(age_s, memory_s);
  return leap;
}

void JoltWatch::add(const Interval& interval, std::vector<Jolt>& jolts) {
  using enum Jolt::Kind;
  const double duration_s = interval.duration_s;
  age_s_ += duration_s;
  const bool telling = ready() && interval.signal_power > least_snr * interval.noise_power;
  const bool weak = telling && interval.power < 0.3 * interval.signal_power;
  faded_ = weak && interval.power < std::min(0.1 * interval.signal_power, 8 * interval.noise_power);
  weak_intervals_ = weak ? weak_intervals_ + 1 : 0;
  if (weak_intervals_ == 2) jolts.push_back({fade, interval.end - 3 * duration_s});
  if (weak || (ready() && !telling)) return;

  // The usual size lags behind a signal that is fading.
  const double noise_cycles = std::sqrt(interval.noise_power / (2 * interval.power)) / two_pi;
  const double least_cycles = std::max(least_phase_cycles, sigmas * noise_cycles);
  if (const double cycles = interval.phase_error_cycles; phase_.leaps(cycles, least_cycles, duration_s, age_s_)) {
    const bool sign_shows = std::abs(std::remainder(cycles, 0.25)) > 0.03 || std::abs(cycles) < 0.1;
    jolts.push_back({!sign_shows  ? phase_turned
                     : cycles > 0 ? phase_ahead
                                  : phase_behind,
                     interval.end - 2 * duration_s});
  }
  mean_code_error_chips_ += (interval.code_error_chips - mean_code_error_chips_) * duration_s / code_memory_s;
  if (code_.leaps(mean_code_error_chips_, least_code_chips, duration_s, age_s_))
    jolts.push_back({mean_code_error_chips_ > 0 ? code_ahead : code_behind, interval.end - code_memory_s});
}

}  // namespace perigee::dsp
