#include "sdr/channels/channel.hpp"

#include <algorithm>

#include "dsp/decibel.hpp"

namespace perigee::sdr {
namespace {

/// Loops that hold this long without one good frame are on something else than their satellite.
constexpr double patience_s = 60;
constexpr double drift_memory_s = 100;

}  // namespace

Channel::Channel(const dsp::Detection& detection, double tuning_error_hz, const dsp::Baseband& baseband,
                 const dsp::TrackingSettings& settings)
    : rate_hz_(baseband.rate_hz()),
      tracker_(detection, tuning_error_hz, baseband, settings),
      frame_sync_(signal()),
      decoder_(nav::make_decoder(signal().message, satellite())),
      start_(detection.period_start),
      carrier_minus_code_(drift_memory_s) {}

void Channel::advance(const dsp::Baseband& baseband, GpsTime reference) {
  output_.points.clear();
  output_.symbols.clear();
  news_.clear();
  slipped_in_time_ = false;
  if (!active()) return;

  tracker_.advance(baseband, output_);
  for (const dsp::TrackPoint& point : output_.points) remember(point);
  for (const dsp::Symbol& symbol : output_.symbols) take_symbol(symbol, reference);
}

void Channel::take_symbol(const dsp::Symbol& symbol, GpsTime reference) {
  if (const auto frame = frame_sync_.add(symbol)) take_frame(*frame, reference);
  stopped_ |= static_cast<double>(symbol.end_period - last_frame_period_) * signal().period_s() > patience_s;
  if (!anchor_) return;
  const auto inverted = frame_sync_.inverted_preamble(anchor_->time_of_week_s + seconds_from_anchor(symbol.end_period));
  if (inverted) settle_polarity(symbol.arc, *inverted);
}

void Channel::remember(const dsp::TrackPoint& point) {
  Record& record = past_.emplace_back(Record{point});
  if (signal().pilot) record.inverted = false;  // its secondary code has settled that
  if (!signal().pilot && polarity_ && polarity_->first == point.arc) record.inverted = polarity_->second;

  const double time_s = (point.time - start_) / rate_hz_;
  const double code_cycles = (static_cast<double>(point.period) * signal().period_s() - time_s) * signal().carrier_hz;
  carrier_minus_code_.add(time_s, point.carrier.phase_cycles - code_cycles, tracker_.interval_s());
  last_locked_ = {signal().id, satellite().number, point.time, point.carrier.doppler_hz, point.cn0_dbhz};
}

void Channel::take_frame(const Frame& frame, GpsTime reference) {
  nav::Decoded decoded = decoder_->decode(frame.checked, reference);
  if (decoded.wrong_satellite) return disown();
  last_frame_period_ = frame.first_period;

  if (decoded.time_of_week_s && anchor_) {
    // Whole symbols can vanish from a stream without the tracker noticing.
    const double expected_s = anchor_->time_of_week_s + seconds_from_anchor(frame.first_period);
    if (std::abs(std::remainder(*decoded.time_of_week_s - expected_s, seconds_per_week)) > signal().period_s() / 2) {
      slipped_in_time_ = true;
      forget_time();
    }
  }
  if (decoded.time_of_week_s) anchor_ = {frame.first_period, *decoded.time_of_week_s};
  if (frame.arc) settle_polarity(*frame.arc, frame.checked.inverted);
  news_.push_back(decoded);
}

void Channel::settle_polarity(int arc, bool inverted) {
  polarity_ = {arc, inverted};
  for (Record& record : past_) {
    if (record.point.arc == arc && !record.inverted) record.inverted = inverted;
  }
}

void Channel::forget_time() {
  anchor_.reset();
  past_.clear();
  ++time_arc_;
  tracker_.pull_in_code_again();
}

void Channel::disown() {
  stopped_ = true;
  past_.clear();
}

double Channel::seconds_from_anchor(std::int64_t period) const {
  return static_cast<double>(period - anchor_->period) * signal().period_s();
}

std::optional<Measurement> Channel::measure(dsp::SampleTime instant, GpsTime near) const {
  const auto record = std::ranges::partition_point(past_, [&](const Record& r) { return r.point.time - instant < 0; });
  if (!anchor_ || record == past_.end()) return std::nullopt;
  const dsp::TrackPoint& point = record->point;
  const double offset_s = (instant - point.time) / rate_hz_;
  if (-offset_s > 1.01 * tracker_.interval_s()) return std::nullopt;

  const double elapsed_s =
      seconds_from_anchor(point.period) + offset_s * (1 + point.code_doppler_hz / signal().carrier_hz);
  Measurement measurement{near.nearest_with_seconds_of_week(anchor_->time_of_week_s) + Seconds{elapsed_s},
                          point.carrier.after(offset_s), point.cn0_dbhz};
  if (record->inverted) {
    measurement.carrier.phase_cycles += *record->inverted ? 0.5 : 0;
    measurement.phase_arc =
        2 * (point.arc + time_arc_) + *record->inverted;  // a frame may reveal a slip that the loop hid
  }
  return measurement;
}

void Channel::forget_before(dsp::SampleTime instant) {
  while (!past_.empty() && past_.front().point.time - instant < 0) past_.pop_front();
}

std::optional<dsp::SampleTime> Channel::undated_instant() const {
  if (anchor_ || output_.points.empty()) return std::nullopt;
  return output_.points.back().time;
}

void Channel::date_by_prediction(GpsTime transmitted) {
  constexpr double tolerance_s = 5e-6;
  const double periods = std::round(transmitted.fraction_s() / signal().period_s());
  if (std::abs(transmitted.fraction_s() - periods * signal().period_s()) > tolerance_s) return;
  const Anchor anchor{output_.points.back().period - static_cast<std::int64_t>(periods),
                      static_cast<int>(transmitted.whole_seconds() % seconds_per_week)};
  // The pattern must agree too: the prediction knows nothing of samples that were lost since the last fix.
  if (tracker_.starts_pattern(anchor.period)) anchor_ = anchor;
}

std::optional<CodeDrift> Channel::code_drift() const {
  if (!last_locked_ || carrier_minus_code_.duration_s() < 2) return std::nullopt;
  // About a metre of code noise in a second at 45 dB-Hz, with some allowance for multipath.
  const double noise_cycles = 5 * std::sqrt(1 + dsp::from_db(45 - last_locked_->cn0_dbhz));
  return CodeDrift{last_locked_->doppler_hz, carrier_minus_code_.slope(),
                   carrier_minus_code_.slope_sigma(noise_cycles)};
}

}  // namespace perigee::sdr
