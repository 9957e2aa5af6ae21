#include "dsp/tracking/tracker.hpp"

#include <numeric>
#include <tuple>

#include "dsp/decibel.hpp"

namespace perigee::dsp {
namespace {

/// Once the main peak is confirmed, the side peaks are looked at in one code period of this many.
constexpr int guard_spacing = 16;
/// Over a hole this short a sudden 1 g turns the phase by an eighth of a cycle, and a frame can mend the damage.
constexpr double harmless_hole_s = 0.07;
/// Channels share their samples in the cache only if none runs far ahead.
constexpr double most_samples_at_once = 125e3;

std::vector<Arm> make_arms(const Signal& signal, int prn, std::span<const Baseband* const> basebands) {
  std::vector<Arm> arms;
  arms.reserve(basebands.size());
  for (std::size_t i = 0; i < basebands.size(); ++i)
    arms.emplace_back(signal.sidebands.empty() ? signal : signal_of(signal.sidebands[i]), prn, *basebands[i]);
  return arms;
}

}  // namespace

void TrackerOutput::clear() {
  points.clear();
  for (auto& some : symbols) some.clear();
  prompts.clear();
  jolts.clear();
  locked_s = 0;
}

Tracker::Tracker(const Detection& detection, double tuning_error_hz, std::span<const Baseband* const> basebands,
                 const TrackingSettings& settings)
    : signal_(&signal_of(detection.signal, detection.prn)),
      prn_(detection.prn),
      tuning_error_hz_(tuning_error_hz),
      settings_(settings),
      design_(*signal_, settings),
      arms_(make_arms(*signal_, prn_, basebands)),
      time_(detection.period_start),
      carrier_{.doppler_hz = scale_doppler(detection.doppler_hz, carrier_hz() / signal_->carrier_hz, tuning_error_hz)},
      interval_steps_(design_.steps_per_interval(false, false)),
      meter_(arms_[0].rate_hz(), detection.cn0_dbhz - to_db(static_cast<double>(arms_.size())),
             detection.noise_per_sample),
      carrier_loop_(design_.strong_pll_bandwidth_hz(false), interval_s()),
      double_delta_(settings.double_delta && arms_.size() == 1 ? arms_[0].make_double_delta(meter_.cn0_hz())
                                                               : std::nullopt),
      discriminator_(arms_[0].make_discriminator(double_delta_, meter_.cn0_hz())),
      code_loop_(settings.dll_bandwidth_hz, meter_.cn0_hz()),
      pattern_(arms_[0]),
      course_(time_, carrier_.doppler_hz, settings),
      cn0_hz_(meter_.cn0_hz()) {
  if (signal_->tracked().subcarriers.front().slots_per_chip > 1) guard_.emplace();
  if (meter_.weak()) enter(Mode::coasting);
  tune_loops();
}

int Tracker::periods_per_cycle() const {
  return std::gcd(arms_[0].pattern_periods(), steps_within(1, signal_->period_s()));
}

bool Tracker::may_start_second(std::int64_t period) const {
  return pattern_.place() && (period - period_ + *pattern_.place()) % periods_per_cycle() == 0;
}

Detection Tracker::detection() const {
  const auto arms = static_cast<double>(arms_in_use_);
  return {.signal = signal_->id,
          .prn = prn_,
          .period_start = time_ - step_ * next_sweep().duration_s,
          .doppler_hz = scale_doppler(carrier_.doppler_hz, signal_->carrier_hz / carrier_hz(), tuning_error_hz_),
          .cn0_dbhz =
              to_db((mode_ == Mode::coasting ? cn0_hz_ : meter_.cn0_hz()) * static_cast<double>(arms_.size()) / arms),
          .noise_per_sample = meter_.noise_power(1) / arms};
}

void Tracker::advance(TrackerOutput& output, double lag_s, std::span<const Hole> holes) {
  const StreamTime end = (arms_.back().end() - arms_[0].end() < 0 ? arms_.back() : arms_[0]).end() - lag_s;
  while (!lost()) {
    const int steps = steps_at_once(holes);
    const Sweep sweep = next_sweep(steps);
    if (end - time_ < steps * sweep.duration_s) return;
    for (const Hole& hole : holes) {
      // The loops do not mind the odd lost packet.
      if (hole.overlap_s(time_, sweep.duration_s) > interval_s() / 50)
        interval_.hole_s = std::max(interval_.hole_s, hole.duration_s);
    }
    if (steps > 1) {
      track_periods(sweep, steps, output);
    } else {
      mode_ == Mode::coasting ? coast_step(sweep) : track_step(sweep, output);
    }
    if (interval_.steps == 0) tune_loops();
  }
}

double Tracker::code_doppler_hz(double carrier_doppler_hz) const {
  return carrier_doppler_hz - tuning_error_hz_ + code_loop_.rate_chips_per_s() * carrier_hz() / signal_->chip_rate_hz;
}

double Tracker::data_clarity() const {
  return design_.data_share() * std::sqrt(meter_.signal_power(1)) / meter_.noise_power(1);
}

// From one peak of the correlation to the next, which is half a cycle of the subcarrier.
double Tracker::peak_spacing_chips() const {
  if (!joined()) return 1.0 / signal_->tracked().subcarriers.front().slots_per_chip;
  return signal_->chip_rate_hz / (2 * (arms_.back().signal().carrier_hz - signal_->carrier_hz));
}

// The loops close only at the end of an interval, so its sweeps are known beforehand unless something else may move
// them.
int Tracker::steps_at_once(std::span<const Hole> holes) const {
  const bool foreseen = mode_ == Mode::phase && pattern_.place() && !guard_ && !search_;
  if (!foreseen || design_.steps_per_period() > 1 || arms_[0].has_long_pilot()) return 1;
  const auto most =
      std::min(static_cast<std::size_t>(most_samples_at_once / (step_s() * arms_[0].rate_hz())), Arm::max_periods);
  const int steps = std::clamp(static_cast<int>(most), 1, interval_steps_ - interval_.steps);
  const auto is_met = [&](const Hole& hole) { return hole.overlap_s(time_, steps * step_s()) > 0; };
  return std::ranges::any_of(holes, is_met) ? 1 : steps;
}

// An even carrier meets the true one's parabola in the mean.
Sweep Tracker::next_sweep(int steps) const {
  const double length_s = steps * step_s();
  const double doppler_hz = carrier_.after(length_s / 2).doppler_hz;
  const double code_speed = 1 + code_doppler_hz(doppler_hz) / carrier_hz();
  return {.start = time_,
          .duration_s = step_s() / code_speed,
          .code_chips = static_cast<double>(step_ * signal_->code_length) / design_.steps_per_period(),
          .code_speed = code_speed,
          .phase_cycles = carrier_.phase_cycles - carrier_.rate_hz_per_s * length_s * length_s / 12,
          .doppler_hz = doppler_hz};
}

// A sideband's subcarrier keeps step with the code, while its baseband was mixed down in step with the samples.
// Both make whole cycles, in a code period and in a second.
Sweep Tracker::on_arm(const Sweep& sweep, std::size_t arm) const {
  const double subcarrier_hz = arms_[arm].signal().carrier_hz - carrier_hz();
  const double elapsed_s = sweep.code_chips / signal_->chip_rate_hz - sweep.start.fraction_s();
  Sweep own = sweep;
  own.phase_cycles += subcarrier_hz * elapsed_s;
  own.doppler_hz += subcarrier_hz * (sweep.code_speed - 1);
  return own;
}

void Tracker::track_step(const Sweep& sweep, TrackerOutput& output) {
  if (!joined()) {
    const Arm::Sums sums =
        arms_[0].correlate(sweep, pattern_.place(), discriminator_.spacing_chips() / 2, double_delta_.has_value());
    return take_step(sweep, {&sums, 1}, output);
  }
  const auto prompt_of = [&](std::size_t arm) { return arms_[arm].correlate(on_arm(sweep, arm), pattern_.place(), 0); };
  take_step(sweep, std::array{prompt_of(0), prompt_of(1)}, output);
}

void Tracker::track_periods(const Sweep& first, int periods, TrackerOutput& output) {
  std::array<Arm::Sums, Arm::max_periods> all_sums;
  const std::span sums = std::span(all_sums).first(periods);
  arms_[0].correlate(first, *pattern_.place(), discriminator_.spacing_chips() / 2, double_delta_.has_value(), sums);
  // Of a sweep, such a step takes only its length.
  for (const Arm::Sums& period : sums) take_step(first, {&period, 1}, output);
}

void Tracker::take_step(const Sweep& sweep, std::span<const Arm::Sums> sums, TrackerOutput& output) {
  const bool in_hole = interval_.hole_s > 0;
  const int peaks_ahead = in_hole ? 0 : look_at_side_peaks(sweep, sums);

  move_past(sweep);
  add_to_interval(sums);
  if (search_) {
    LocalSearch::Taps taps{};
    taps[LocalSearch::max_side_taps] = previous_step_;
    record(sweep, taps);
  }
  if (step_ == 0) end_symbols(output);
  if (interval_.steps == interval_steps_) in_hole ? bridge_hole() : close_loops(output);
  if (step_ == 0) end_period(sweep);
  if (peaks_ahead == 0) return;
  advance_code(peaks_ahead * peak_spacing_chips());
  turn_carrier_over();  // neighbouring peaks have opposite signs
  pull_in_code_again();
}

void Tracker::move_past(const Sweep& sweep) {
  time_ = time_ + sweep.duration_s;
  carrier_ = carrier_.after(sweep.duration_s);
  if (++step_ < design_.steps_per_period()) return;
  step_ = 0;
  ++period_;
}

void Tracker::add_to_interval(std::span<const Arm::Sums> sums) {
  std::complex<double> prompt;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    interval_.arms[i] += sums[i].tracked;
    if (interval_.hole_s == 0) demodulators_[i].add(sums[i].data);
    prompt += sums[i].tracked.prompt;
  }
  if (double_delta_) interval_.inner += {sums[0].inner_early, prompt, sums[0].inner_late};
  if (interval_.steps > 0 && interval_.hole_s == 0) meter_.add_noise(prompt - previous_step_, 2 * sums[0].samples);
  if (mode_ == Mode::frequency) lobe_guard_.add_step(prompt, interval_.steps, interval_steps_);
  previous_step_ = prompt;
  period_in_phase_ += sums[0].tracked.prompt.real();

  interval_.samples += sums[0].samples;
  if (++interval_.steps == interval_steps_ / 2) interval_.first_half = interval_.prompt();
}

void Tracker::end_symbols(TrackerOutput& output) {
  if (!pattern_.place()) return;
  const int periods_done = *pattern_.place() + 1;
  for (std::size_t i = 0; i < arms_in_use_; ++i) {
    const int periods = arms_[i].signal().periods_per_symbol;
    if (periods_done < periods || periods_done % periods != 0) continue;
    const float value = demodulators_[i].end_symbol(data_clarity());
    if (interval_.hole_s > harmless_hole_s || mode_ != Mode::phase) continue;
    output.symbols[i].push_back({period_, value, arc_, periods_done == arms_[i].pattern_periods()});
  }
}

void Tracker::end_period(const Sweep& last_sweep) {
  const double period_s = step_s() * design_.steps_per_period();
  const double noise_power = meter_.noise_power(period_s * arms_[0].rate_hz());
  const PatternLock::Period period{std::exchange(period_in_phase_, 0), std::sqrt(noise_power * (joined() ? 0.25 : 0.5)),
                                   joined() ? on_arm(last_sweep, 0) : last_sweep};
  const auto found = pattern_.end_period(arms_[0], phase_locked() ? std::optional(period) : std::nullopt);
  if (!found) return;

  if (found->inverted) turn_carrier_over();
  interval_ = {};  // a weak signal's may lie across the edge
  tuned_for_strong_ = false;
  if (arms_.size() > 1) join_sidebands();
}

void Tracker::join_sidebands() {
  const double ratio = signal_->carrier_hz / carrier_hz();
  arms_in_use_ = arms_.size();
  carrier_.doppler_hz = scale_doppler(carrier_.doppler_hz, ratio, tuning_error_hz_);
  carrier_.rate_hz_per_s *= ratio;
  const Sweep whole = next_sweep();
  carrier_.phase_cycles -= std::remainder(on_arm(whole, 0).phase_cycles - whole.phase_cycles, 1.0);
  meter_.expect_sum_of(static_cast<int>(arms_in_use_));
  course_ = Course(time_, carrier_.doppler_hz, settings_);
  pull_in_code_again();
  guard_.emplace();
}

void Tracker::bridge_hole() {
  for (Demodulator& demodulator : demodulators_) std::ignore = demodulator.take_wiped(0);
  if (interval_.hole_s > harmless_hole_s) {
    arc_ += phase_locked();
    monitor_ = {};
    jolts_ = {};
  }
  if (interval_.hole_s > interval_s() && !meter_.weak()) previous_interval_.reset();
  search_.reset();
  interval_ = {};
}

// On a neighbouring peak of AltBOC both subcarriers have turned by half a cycle, so the arms still add up as they are.
int Tracker::look_at_side_peaks(const Sweep& sweep, std::span<const Arm::Sums> sums) {
  if (!guard_ || (guard_->on_main_peak() && period_ % guard_spacing != 0)) return 0;
  EarlyPromptLate peaks;
  for (std::size_t i = 0; i < sums.size(); ++i)
    peaks += arms_[i].correlate(on_arm(sweep, i), pattern_.place(), peak_spacing_chips()).tracked;
  return guard_->add(peaks.early, peaks.prompt, peaks.late, meter_.noise_power(sums[0].samples));
}

void Tracker::advance_code(double chips) {
  const double duration_s = -chips / signal_->chip_rate_hz;
  time_ = time_ + duration_s;
  carrier_ = carrier_.after(duration_s);
}

void Tracker::turn_carrier_over() {
  carrier_.phase_cycles += 0.5;
  ++arc_;
}

}  // namespace perigee::dsp
