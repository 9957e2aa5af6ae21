// How a tracker gives up the phase or the signal, coasts, and finds them again.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>

#include "core/constants.hpp"
#include "dsp/decibel.hpp"
#include "dsp/tracking/tracker.hpp"

namespace perigee::dsp {
namespace {

/// A tracker that gives no first measurement for this long is on something false. An LNAV subframe of 6 s may go by
/// with hardly an edge.
constexpr double first_patience_s = 8;
constexpr double first_search_s = 1.5;
constexpr double longest_outage_s = 20;
/// What a detection's code may be off.
constexpr double detection_reach_chips = 0.5;
/// The C/N0 that a tone can feign, on a code's strongest line, while it is too weak for the notch.
constexpr double strongest_line_hz = 3000;

}  // namespace

bool Tracker::away() const { return measured_ && silent_s_ > (mode_ == Mode::coasting ? 0.6 : 3); }

bool Tracker::lost() const {
  if (pattern_.misplaced() || lobe_guard_.on_side_lobe()) return true;
  if (measured_) return silent_s_ > longest_outage_s;
  return silent_s_ > (meter_.weak() ? 2 : 1) * first_patience_s ||
         (mode_ == Mode::coasting && unlocked_s_ > first_search_s);
}

void Tracker::guide(const Guidance& guidance) {
  course_.guide(guidance);
  carrier_ = course_.steered(carrier_, time_);
}

void Tracker::choose_mode(bool was_locked) {
  unlocked_s_ = phase_locked() ? 0 : unlocked_s_ + interval_s();
  if (meter_.gone() || follows_a_tone()) return enter(Mode::coasting);
  if (search_) return search();
  if (mode_ != Mode::phase) return;

  // A weak signal's loop is too narrow to pull in again by itself.
  const bool failed = meter_.weak() ? (was_locked && !phase_locked()) || unlocked_s_ > 1 : unlocked_s_ > 0.5;
  const bool too_weak = meter_.weak() && pattern_.place() && !design_.can_hold_phase(meter_.cn0_hz());
  if (failed || too_weak) enter(measured_ ? Mode::frequency : Mode::coasting);
}

void Tracker::enter(Mode mode) {
  // Noise has had the loops since the signal was last steady.
  if (mode != Mode::phase) carrier_ = course_.steered(carrier_, time_);
  mode_ = mode;
  unlocked_s_ = 0;
  ++arc_;
  monitor_ = {};
  jolts_ = {};
  lobe_guard_ = {};
  demodulators_ = {};
  search_.reset();
  previous_interval_ = 0;
}

void Tracker::coast_step(const Sweep& sweep) {
  if (search_) record(sweep, look_around(sweep));
  move_past(sweep);
  if (step_ == 0) std::ignore = pattern_.end_period(arms_[0], std::nullopt);
  if (++interval_.steps < interval_steps_) return;
  if (interval_.hole_s > 0) return bridge_hole();
  interval_ = {};
  silent_s_ += interval_s();
  unlocked_s_ += interval_s();
  if (search_) search();
}

double Tracker::code_reach_chips() const {
  return measured_ ? course_.reach_cycles(time_) * signal_->chip_rate_hz / carrier_hz() : detection_reach_chips;
}

// They lie half way from a peak to the next or to its foot, and come in threes.
int Tracker::side_taps() const {
  if (mode_ != Mode::coasting) return 0;
  const double wanted = 2 * code_reach_chips() / peak_spacing_chips() - 0.3;
  return std::min(1 + 3 * static_cast<int>(std::ceil((wanted - 1) / 3)), LocalSearch::max_side_taps);
}

LocalSearch::Taps Tracker::look_around(const Sweep& sweep) const {
  const double spacing_chips = peak_spacing_chips() / 2;
  LocalSearch::Taps taps{};
  for (int middle = 1 - side_taps(); middle < side_taps(); middle += 3) {
    Sweep moved = sweep;
    const double lead_s = middle * spacing_chips / signal_->chip_rate_hz;
    moved.start = sweep.start - lead_s;
    moved.phase_cycles -= sweep.doppler_hz * lead_s;
    for (std::size_t arm = 0; arm < arms_in_use_; ++arm) {
      const EarlyPromptLate sums = arms_[arm].correlate(on_arm(moved, arm), pattern_.place(), spacing_chips).tracked;
      // A sideband's subcarrier moves with the code.
      const double cycles = (arms_[arm].signal().carrier_hz - carrier_hz()) * spacing_chips / signal_->chip_rate_hz;
      const std::complex<double> turn = joined() ? std::polar(1.0, two_pi * cycles) : 1;
      const int at = LocalSearch::max_side_taps + middle;
      taps[at - 1] += std::complex<float>(sums.late * turn);
      taps[at] += std::complex<float>(sums.prompt);
      taps[at + 1] += std::complex<float>(sums.early * std::conj(turn));
    }
  }
  return taps;
}

void Tracker::record(const Sweep& sweep, const LocalSearch::Taps& taps) {
  const double half_s = sweep.duration_s / 2;
  search_->add(sweep.start + half_s, sweep.phase_cycles + sweep.doppler_hz * half_s, taps);
}

void Tracker::search() {
  const double samples = step_s() * arms_[0].rate_hz();
  const double noise_power = meter_.noise_power(samples);
  const auto found = search_->end_sum({side_taps(), course_.doppler_reach_hz(time_), course_.rate_reach_hz_per_s()},
                                      time_, carrier_, noise_power);
  if (!found) return;
  const double cn0_hz = found->power / (noise_power * step_s());
  const double doppler_hz = found->carrier.doppler_hz;
  const auto may_be_tone = [&] {
    return cn0_hz < strongest_line_hz && 4 * snr_beside(doppler_hz) > cn0_hz * interval_s();
  };
  if (coasting() && (may_be_ghost(doppler_hz, cn0_hz) || may_be_tone())) return search_.reset();

  const bool was_coasting = mode_ == Mode::coasting;
  if (was_coasting) meter_.start_again(found->power / (samples * samples), found->duration_s / 2);
  if (!measured_ || design_.can_hold_phase(meter_.cn0_hz())) {
    enter(Mode::phase);
    carrier_ = found->carrier;
  } else {
    enter(Mode::frequency);
    carrier_.doppler_hz = doppler_hz;
  }
  if (was_coasting) take_up_code(found->taps_ahead);
}

// Two codes of one length correlate at Dopplers that differ by a multiple of their frequency: by one part in the length
// on average, and by up to eight. Their symbols spread each such line.
bool Tracker::may_be_ghost(double doppler_hz, double cn0_hz) const {
  double ghosts_hz = 0;
  for (const Detection& other : others_) {
    const double off_hz = std::remainder(doppler_hz - other.doppler_hz, 1 / signal_->period_s());
    ghosts_hz +=
        8 * from_db(other.cn0_dbhz) / signal_->code_length / std::max(std::pow(off_hz * interval_s() / 0.6, 2), 1.0);
  }
  return cn0_hz < ghosts_hz;
}

// A tone that meets a line of the code's spectrum shows at every code phase alike. This is the signal-to-noise ratio of
// the last few intervals at two dozen others, good to 0.1.
double Tracker::snr_beside(double doppler_hz) const {
  constexpr int probes = 24;
  constexpr int intervals = 4;
  const int steps_per_period = design_.steps_per_period();
  double power = 0;
  double samples = 0;
  for (int probe = 1; probe <= probes; ++probe) {
    Sweep sweep = next_sweep();
    const double lead_steps = intervals * interval_steps_ + std::fmod(probe * std::numbers::phi, 1.0);
    sweep.start = time_ - lead_steps * sweep.duration_s;
    sweep.doppler_hz = doppler_hz;
    for (int step = 0; step < intervals * interval_steps_;) {
      std::complex<double> sum;
      for (const int end = step + interval_steps_; step < end; ++step) {
        sweep.code_chips = static_cast<double>(step % steps_per_period * signal_->code_length) / steps_per_period;
        const auto place = step / steps_per_period % arms_[0].pattern_periods();
        const Arm::Sums sums = arms_[0].correlate(on_arm(sweep, 0), place, 0);
        sum += sums.tracked.prompt;
        samples += sums.samples;
        sweep.start = sweep.start + sweep.duration_s;
        sweep.phase_cycles += doppler_hz * sweep.duration_s;
      }
      power += std::norm(sum);
    }
  }
  return power * static_cast<double>(arms_in_use_) / meter_.noise_power(samples) - 1;
}

// The loops may pass from a signal to a tone without a search in between.
bool Tracker::follows_a_tone() {
  constexpr double spacing_s = 2;
  constexpr double faint_hz = 500;
  unquestioned_s_ += interval_s();
  if (!measured_ || meter_.cn0_hz() > faint_hz || unquestioned_s_ < spacing_s) return false;
  unquestioned_s_ = 0;
  return snr_beside(carrier_.doppler_hz) > std::max(meter_.cn0_hz() * interval_s() / 2, 0.6);
}

void Tracker::take_up_code(double taps_ahead) {
  const double spacing_chips = peak_spacing_chips() / 2;
  const double reach_chips = code_reach_chips();
  // After a short outage the course is the better guess.
  const bool moved = reach_chips > spacing_chips / 5 || std::abs(taps_ahead) > 0.5;
  if (moved) advance_code(taps_ahead * spacing_chips);
  if (guard_ && (reach_chips > spacing_chips || std::abs(taps_ahead) > 0.5)) guard_.emplace();
  if (!measured_) return pull_in_code_again();
  const double noise_chips2_s = discriminator_.spacing_chips() * spacing_chips / (2 * meter_.cn0_hz());
  code_loop_.resume(noise_chips2_s / std::pow(moved ? spacing_chips / 5 : reach_chips / 2, 2));
}

}  // namespace perigee::dsp
