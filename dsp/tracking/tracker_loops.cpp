// What a tracker does with each coherent interval while it has the signal.

#include <algorithm>
#include <cmath>

#include "dsp/decibel.hpp"
#include "dsp/tracking/discriminators.hpp"
#include "dsp/tracking/tracker.hpp"

namespace perigee::dsp {
namespace {

constexpr double closest_points_s = 8e-3;
constexpr double max_miss_cycles = 0.15;
/// With shorter sums a frequency loop is too noisy to aid the code.
constexpr double shortest_without_phase_s = 9e-3;

}  // namespace

void Tracker::tune_loops() {
  const bool weak = meter_.weak() || mode_ != Mode::phase;
  if (!weak && tuned_for_strong_) return;
  const bool placed = pattern_.place().has_value();
  const int steps = design_.steps_per_interval(placed, weak);
  const bool resized = steps != interval_steps_;
  const int into_symbol = placed && !signal_->pilot ? *pattern_.place() * design_.steps_per_period() + step_ : step_;
  if (resized && into_symbol % steps != 0) return;
  interval_steps_ = steps;
  tuned_for_strong_ = !weak;

  const double bandwidth_hz =
      weak ? design_.weak_pll_bandwidth_hz(placed, meter_.cn0_hz()) : design_.strong_pll_bandwidth_hz(placed);
  if (resized || !weak || std::abs(bandwidth_hz / carrier_loop_.bandwidth_hz() - 1) > 0.08)
    carrier_loop_ = CarrierLoop(bandwidth_hz, interval_s());
  code_loop_.set_bandwidth(design_.dll_bandwidth_hz(meter_.cn0_hz()));

  // The margin keeps a signal at the limit from going to and fro.
  const bool searching =
      mode_ == Mode::coasting || (mode_ == Mode::frequency && design_.can_hold_phase(0.85 * meter_.cn0_hz()));
  if (!searching) search_.reset();
  if (searching && !search_) search_.emplace(LocalSearch::Plan{step_s(), steps, sign_known(), measured_});
}

void Tracker::close_loops(TrackerOutput& output) {
  Prompts prompts{};
  for (std::size_t i = 0; i < arms_in_use_; ++i) {
    prompts[i] = interval_.arms[i].prompt;
    if (signal_->pilot) prompts[i] += design_.data_share() * demodulators_[i].take_wiped(data_clarity());
  }
  const bool was_locked = phase_locked();
  if (previous_interval_) meter_.add_prompt(interval_.prompt(), interval_.samples);
  silent_s_ += interval_s();

  if (!meter_.gone()) {
    const double power = signal_power();
    const double error_cycles = phase_error_cycles(prompts[0] + prompts[1], power);
    if (mode_ == Mode::phase) {
      steer_phase(error_cycles, power);
    } else {
      lobe_guard_.end_interval(interval_.prompt());
      carrier_ = follow_frequency(carrier_, frequency_error_hz(power), interval_s(),
                                  power / meter_.noise_power(interval_.samples), settings_.rate_doubt_hz_per_s);
    }
    const double error_chips = steer_code(prompts, power);
    watch(error_cycles, error_chips, output);
    measure(output);
  }
  previous_interval_ = interval_.prompt();
  interval_ = {};
  choose_mode(was_locked);
}

// The gains of a weak signal's loops rest on it, and must not run away when the signal suddenly grows.
double Tracker::signal_power() const {
  const double mean = meter_.signal_power(interval_.samples);
  if (!meter_.weak()) return mean;
  const double least = std::abs(interval_.prompt()) - 2 * std::sqrt(meter_.noise_power(interval_.samples));
  return std::max(mean, least * std::abs(least));
}

// The turn within an interval also shows a false lock, but within a short one it is too noisy.
double Tracker::frequency_error_hz(double power) const {
  const std::complex<double> prompt = interval_.prompt();
  if (interval_steps_ == 1 || interval_s() < 3e-3)
    return costas_error_cycles(prompt * std::conj(previous_interval_.value_or(prompt))) / interval_s();
  const std::complex<double> turn = (prompt - interval_.first_half) * std::conj(interval_.first_half);
  return (meter_.weak() ? 4 * turn.imag() / (two_pi * power) : pilot_error_cycles(turn)) / (interval_s() / 2);
}

// An arctangent is linear furthest, but in noise it loses gain.
double Tracker::phase_error_cycles(std::complex<double> prompt, double power) const {
  if (!meter_.weak()) return sign_known() ? pilot_error_cycles(prompt) : costas_error_cycles(prompt);
  const std::complex<double> scaled = prompt / std::sqrt(power);
  if (sign_known()) return scaled.imag() / (two_pi * design_.gain_from_data(meter_.cn0_hz()));
  return soft_costas_error_cycles(scaled, power / meter_.noise_power(interval_.samples));
}

void Tracker::steer_phase(double error_cycles, double power) {
  if (!previous_interval_) {
    // After a detection or a hole, the first sum is the best guess.
    carrier_.phase_cycles += error_cycles;
    arc_ += phase_locked() && std::abs(error_cycles) > max_miss_cycles;
    return;
  }
  const double error_hz = frequency_error_hz(power);
  const bool was_locked = phase_locked();
  monitor_.add({interval_s(), interval_.prompt() / std::sqrt(power), power / meter_.noise_power(interval_.samples),
                error_hz, sign_known(), meter_.weak()});
  arc_ += was_locked && (!phase_locked() || monitor_.slipping());

  carrier_ = carrier_loop_.corrected(carrier_, error_cycles);
  if (!phase_locked() && tuned_for_strong_) carrier_ = carrier_loop_.assisted(carrier_, error_hz);
}

double Tracker::steer_code(const Prompts& prompts, double power) {
  const EarlyPromptLate& sums = interval_.arms[0];
  const double plain_chips = joined() ? pilot_error_cycles(prompts[1] * std::conj(prompts[0])) * peak_spacing_chips()
                                      : discriminator_.error_chips(sums, power, interval_s());
  double error_chips = plain_chips;
  if (double_delta_ && !meter_.weak() && code_loop_.pulled_in())
    error_chips = double_delta_->error_chips(interval_.inner, sums, power, interval_s()).value_or(plain_chips);
  advance_code(code_loop_.update(error_chips, interval_s()));
  return plain_chips;
}

void Tracker::watch(double phase_error_cycles, double code_error_chips, TrackerOutput& output) {
  const double noise_power = meter_.noise_power(interval_.samples);
  output.prompts.emplace_back(interval_.prompt() / std::sqrt(noise_power / 2));
  if (!phase_locked() || !pattern_.place() || meter_.weak()) {
    jolts_ = {};
    return;
  }
  jolts_.add({time_, interval_s(), std::norm(interval_.prompt()), meter_.signal_power(interval_.samples), noise_power,
              phase_error_cycles, code_error_chips},
             output.jolts);
}

void Tracker::measure(TrackerOutput& output) {
  if (phase_locked()) output.locked_s += interval_s();
  // A strong signal that is not in phase lock has something wrong with it.
  const bool followed = phase_locked() || (meter_.weak() && measured_ && interval_s() > shortest_without_phase_s);
  if (followed && meter_.calm()) {
    cn0_hz_ = meter_.cn0_hz();
    if (phase_locked() || mode_ == Mode::frequency) course_.follow(time_, carrier_, interval_s());
  }
  const bool settled = pattern_.place() && (!guard_ || guard_->on_main_peak()) && code_loop_.settled();
  if (!followed || !settled || jolts_.faded() || meter_.fading()) return;
  point_span_s_ += interval_s();
  if (point_span_s_ + interval_s() < closest_points_s + 1e-6) return;

  const double periods = static_cast<double>(period_) + static_cast<double>(step_) / design_.steps_per_period();
  output.points.push_back({time_, periods, carrier_, code_doppler_hz(carrier_.doppler_hz), to_db(meter_.cn0_hz()), arc_,
                           phase_locked() && !monitor_.slipping(), point_span_s_});
  point_span_s_ = silent_s_ = 0;
  measured_ = true;
}

}  // namespace perigee::dsp
