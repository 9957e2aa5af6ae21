#include "dsp/tracking/tracker.hpp"

#include "dsp/tracking/discriminators.hpp"

namespace perigee::dsp {
namespace {

enum TapIndex : std::size_t { early, prompt, late, data };

/// Wide enough to pull in an orbit's Doppler rate, and narrow enough for 30 dB-Hz.
constexpr double pull_in_bandwidth_hz = 15;
/// A tracker that gives no measurement for this long has locked on something false. An LNAV subframe of 6 s may go by
/// with hardly an edge.
constexpr double patience_s = 8;
/// Measurements wait until the code loop has averaged this long.
constexpr double settling_s = 0.8;
/// Once the main peak is confirmed, the side peaks are looked at in one period of this many.
constexpr int guard_spacing = 16;

Bits pattern_of(const Signal& signal, int prn) {
  const Bits secondary = signal.tracked().secondary_chips(prn);
  return secondary.empty() ? Bits(signal.periods_per_symbol, 0) : secondary;
}

std::complex<double> unturn(const Component& component) {
  return std::conj(component.amplitude) / std::sqrt(std::norm(component.amplitude));
}

/// A data signal's intervals must divide its symbols.
int periods_per_interval(const Signal& signal, double coherent_s) {
  int periods = std::max(static_cast<int>(coherent_s / signal.period_s() + 1e-6), 2);
  while (!signal.pilot && signal.periods_per_symbol % periods != 0) --periods;
  return periods;
}

}  // namespace

Tracker::Tracker(const Detection& detection, double tuning_error_hz, const Baseband& baseband,
                 const TrackingSettings& settings)
    : signal_(&signal_of(detection.signal, detection.prn)),
      prn_(detection.prn),
      rate_hz_(baseband.rate_hz()),
      tuning_error_hz_(tuning_error_hz),
      settings_(settings),
      replica_(*signal_, signal_->tracked(), prn_, baseband),
      period_start_(detection.period_start),
      carrier_{.doppler_hz = detection.doppler_hz},
      carrier_loop_(pull_in_bandwidth_hz, signal_->period_s()),
      code_loop_(settings.dll_bandwidth_hz, replica_.tap_spacing_chips(),
                 subcarriers_within(*signal_, signal_->tracked(), baseband.bandwidth_hz())),
      monitor_(rate_hz_, detection.cn0_dbhz, detection.noise_per_sample),
      pattern_(pattern_of(*signal_, prn_)),
      pattern_sync_(pattern_) {
  if (signal_->pilot) data_replica_.emplace(*signal_, signal_->data, prn_, baseband);
  if (signal_->tracked().subcarriers.front().slots_per_chip > 1) guard_.emplace();
}

bool Tracker::lost() const {
  return monitor_.signal_lost() || misplaced_ >= 2 ||
         static_cast<double>(period_ - last_point_period_) * signal_->period_s() > patience_s;
}

Detection Tracker::detection() const {
  return {signal_->id, prn_, period_start_, carrier_.doppler_hz, monitor_.cn0_dbhz(), monitor_.noise_power(1)};
}

void Tracker::advance(const Baseband& baseband, TrackerOutput& output) {
  while (!lost()) {
    const Oscillators at = oscillators();
    if (nearest_column_start(at.time + signal_->code_length / at.chips_per_sample) > baseband.end()) return;
    track_period(baseband, at, output);
  }
}

double Tracker::code_doppler_hz(double carrier_doppler_hz) const {
  return carrier_doppler_hz - tuning_error_hz_ +
         code_loop_.rate_chips_per_s() * signal_->carrier_hz / signal_->chip_rate_hz;
}

Oscillators Tracker::oscillators() const {
  const double doppler_hz = carrier_.after(signal_->period_s() / 2).doppler_hz;
  return {.time = period_start_,
          .chips_per_sample = replica_.chips_per_sample() * (1 + code_doppler_hz(doppler_hz) / signal_->carrier_hz),
          .phase_cycles = carrier_.phase_cycles,
          .cycles_per_sample = doppler_hz / rate_hz_};
}

void Tracker::track_period(const Baseband& baseband, const Oscillators& at, TrackerOutput& output) {
  const double samples = signal_->code_length / at.chips_per_sample;
  const double half_spacing = replica_.tap_spacing_chips() / 2;
  const bool with_data = data_replica_ && synchronised();
  const std::array<Tap, 4> taps{{{&replica_, half_spacing},
                                 {&replica_, 0},
                                 {&replica_, -half_spacing},
                                 {with_data ? &*data_replica_ : nullptr, 0}}};
  Correlations correlations = correlate(baseband, at, samples, std::span(taps).first(with_data ? 4 : 3));

  // With the pattern and each component's own phase taken off, all sums have the band's reference phase.
  const double sign = synchronised() ? sign_of_bit(pattern_[*pattern_place_]) : 1;
  for (const TapIndex tap : {early, prompt, late}) correlations.sums[tap] *= sign * unturn(signal_->tracked());
  correlations.sums[data] *= unturn(signal_->data);

  ++period_;
  period_start_ = period_start_ + samples;
  carrier_ = carrier_.after(samples / rate_hz_);

  add_to_interval(correlations);
  if (synchronised()) {
    pattern_place_ = (*pattern_place_ + 1) % static_cast<int>(pattern_.size());
    add_to_symbol(correlations.sums[with_data ? data : prompt].real(), output);
  }
  if (interval_.periods == interval_periods_) close_loops(output);
  seek_pattern(sign * correlations.sums[prompt].real(), samples);
  if (guard_ && (!guard_->on_main_peak() || period_ % guard_spacing == 0)) guard_side_peaks(baseband, at, correlations);
}

void Tracker::add_to_interval(const Correlations& correlations) {
  const auto samples = static_cast<double>(correlations.samples);
  const std::complex<double> this_prompt = correlations.sums[prompt];
  if (interval_.periods > 0) monitor_.add_noise(this_prompt - previous_prompt_, 2 * samples);
  turn_ = this_prompt * std::conj(previous_prompt_);
  previous_prompt_ = this_prompt;

  interval_.sums.early += correlations.sums[early];
  interval_.sums.prompt += this_prompt;
  interval_.sums.late += correlations.sums[late];
  interval_.rounding_chips += correlations.rounding_chips / interval_periods_;
  interval_.samples += samples;
  if (++interval_.periods == interval_periods_ / 2) interval_.first_half = interval_.sums.prompt;
}

void Tracker::add_to_symbol(double in_phase, TrackerOutput& output) {
  symbol_sum_ += in_phase;
  if (*pattern_place_ % signal_->periods_per_symbol != 0) return;
  output.symbols.push_back({period_, static_cast<float>(symbol_sum_), arc_, pattern_place_ == 0});
  symbol_sum_ = 0;
}

double Tracker::frequency_error_hz() const {
  if (interval_.periods == 1) return costas_error_cycles(turn_) / signal_->period_s();
  const std::complex<double> turn = (interval_.sums.prompt - interval_.first_half) * std::conj(interval_.first_half);
  return pilot_error_cycles(turn) / (interval_.periods * signal_->period_s() / 2);
}

void Tracker::close_loops(TrackerOutput& output) {
  const bool sign_known = signal_->pilot && synchronised();
  const double phase_error_cycles =
      sign_known ? pilot_error_cycles(interval_.sums.prompt) : costas_error_cycles(interval_.sums.prompt);
  const double frequency_error = frequency_error_hz();
  const bool was_locked = monitor_.phase_locked();
  monitor_.add_prompt(interval_.sums.prompt, interval_.samples, frequency_error);
  // A pilot's phase cannot slip without passing the half cycle.
  if ((was_locked && !monitor_.phase_locked()) || std::abs(phase_error_cycles) > 0.4) ++arc_;

  carrier_ = carrier_loop_.corrected(carrier_, phase_error_cycles);
  if (!monitor_.phase_locked()) carrier_ = carrier_loop_.assisted(carrier_, frequency_error);
  advance_code(code_loop_.update(interval_.sums, monitor_.signal_power(interval_.samples), interval_.rounding_chips,
                                 interval_.samples / rate_hz_));
  interval_ = {};

  if (synchronised() && monitor_.phase_locked() && (!guard_ || guard_->on_main_peak()) &&
      code_loop_.age_s() > settling_s) {
    output.points.push_back(
        {period_start_, period_, carrier_, code_doppler_hz(carrier_.doppler_hz), monitor_.cn0_dbhz(), arc_});
    last_point_period_ = period_;
  }
}

void Tracker::seek_pattern(double in_phase, double samples) {
  if (!monitor_.phase_locked()) return pattern_sync_.reset();
  const auto sign = pattern_sync_.add(in_phase, std::sqrt(monitor_.noise_power(samples) / 2));
  if (!sign) return;
  pattern_sync_.reset();
  // The search goes on, since the loops do not notice when whole code periods go missing.
  if (synchronised()) {
    misplaced_ = pattern_place_ == 0 ? 0 : misplaced_ + 1;
    return;
  }

  pattern_place_ = 0;
  if (signal_->pilot && *sign < 0) turn_carrier_over();
  interval_periods_ = periods_per_interval(*signal_, settings_.coherent_s);
  carrier_loop_ = CarrierLoop(settings_.pll_bandwidth_hz, interval_s());
}

void Tracker::guard_side_peaks(const Baseband& baseband, const Oscillators& at, const Correlations& correlations) {
  const double peak_spacing_chips = 1.0 / signal_->tracked().subcarriers.front().slots_per_chip;
  const std::array<Tap, 2> taps{{{&replica_, peak_spacing_chips}, {&replica_, -peak_spacing_chips}}};
  const auto sides = correlate(baseband, at, signal_->code_length / at.chips_per_sample, taps).sums;
  const int jump = guard_->add(sides[0], correlations.sums[prompt], sides[1],
                               monitor_.noise_power(static_cast<double>(correlations.samples)));
  if (jump == 0) return;
  advance_code(jump * peak_spacing_chips);
  turn_carrier_over();  // neighbouring peaks have opposite signs
  code_loop_.restart();
}

void Tracker::advance_code(double chips) {
  const double samples = -chips / replica_.chips_per_sample();
  period_start_ = period_start_ + samples;
  carrier_ = carrier_.after(samples / rate_hz_);
}

void Tracker::turn_carrier_over() {
  carrier_.phase_cycles += 0.5;
  ++arc_;
}

}  // namespace perigee::dsp
