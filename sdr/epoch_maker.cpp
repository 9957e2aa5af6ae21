#include "sdr/epoch_maker.hpp"

#include <fmt/core.h>

#include "core/text.hpp"

namespace perigee::sdr {
namespace {

/// About the travel time from the nearest satellite.
constexpr Seconds shortest_travel{0.068};

double drift_of(const nav::PointSolution& solution) { return solution.motion ? solution.motion->clock_drift : 0; }

}  // namespace

EpochMaker::EpochMaker(const ReceiverSettings& settings, double rate_hz, EpochSink sink, Reporter& reporter)
    : settings_(settings),
      rate_hz_(rate_hz),
      sink_(std::move(sink)),
      reporter_(reporter),
      ticks_per_second_(std::max(static_cast<int>(std::lround(1 / settings.interval_s)), 1)),
      ticks_per_epoch_(std::max(static_cast<int>(std::lround(settings.interval_s)), 1)),
      navigator_(settings.search.dynamics, settings.positioning, reporter) {}

void EpochMaker::try_to_start(const ChannelBank& channels, const nav::BroadcastStore& store, GpsTime rough_time,
                              dsp::SampleTime earliest, dsp::SampleTime now, bool anyway) {
  // The latest instant at which any channel knew the time.
  std::optional<GpsTime> newest;
  for (dsp::SampleTime instant = now; !newest && instant - earliest >= 0; instant = instant + -rate_hz_) {
    for (const auto& [number, channel] : channels.all()) {
      if (const auto measurement = channel.measure(instant, rough_time))
        newest = std::max(newest, {measurement->transmitted});
    }
    now = instant;
  }
  if (!newest) return;

  follow_tuning_error(channels);
  ReceiverClock clock(rate_hz_, now, *newest + shortest_travel);
  const ObservationEpoch trial =
      Observer().observe(channels, clock, clock.time_at(now), tally_.tuning_error_hz.value_or(0));
  const nav::PointResult result = nav::solve_point(trial, store, settings_.positioning);
  if (const auto* solution = std::get_if<nav::PointSolution>(&result)) {
    clock.set(now, solution->clock_offset_s, drift_of(*solution));
    tally_.last_failure.reset();
  } else {
    tally_.last_failure = std::get<nav::PointFailure>(result);
    if (!anyway) return;
  }
  clock_ = clock;
  schedule_from(earliest);
}

void EpochMaker::follow_tuning_error(const ChannelBank& channels) {
  const DriftVerdict drift = channels.drift();
  if (!drift.significant) return;
  if (!tally_.tuning_error_hz) {
    reporter_.note(
        fmt::format("the carriers lie {} from where their codes put them, so the centre frequency is not quite as "
                    "stated; phase and Doppler are corrected for it",
                    format_frequency(drift.tuning_error_hz)));
  }
  tally_.tuning_error_hz = drift.tuning_error_hz;
}

void EpochMaker::schedule_from(dsp::SampleTime instant) {
  const GpsTime time = clock_->time_at(instant);
  const auto tick =
      time.whole_seconds() * ticks_per_second_ + std::llround(std::ceil(time.fraction_s() * ticks_per_second_));
  next_tick_ = std::max<std::int64_t>(next_tick_, tick);
}

GpsTime EpochMaker::next_time() const {
  const auto [seconds, ticks] = std::lldiv(next_tick_, ticks_per_second_);
  return GpsTime() + Seconds{static_cast<double>(seconds)} + Seconds{static_cast<double>(ticks) / ticks_per_second_};
}

void EpochMaker::make_epochs(const ChannelBank& channels, const nav::BroadcastStore& store, dsp::SampleTime limit) {
  while (clock_->instant_of(next_time()) - limit <= 0) make_epoch(channels, store);
}

void EpochMaker::make_epoch(const ChannelBank& channels, const nav::BroadcastStore& store) {
  follow_tuning_error(channels);
  const GpsTime time = next_time();
  const dsp::SampleTime instant = clock_->instant_of(time);
  bool wanted = next_tick_++ % ticks_per_epoch_ == 0;
  ObservationEpoch epoch = observer_.observe(channels, *clock_, time, tally_.tuning_error_hz.value_or(0));
  if (epoch.observations.empty()) return;

  std::optional<nav::PointSolution> solution;
  const nav::PointResult result = navigator_.solve(epoch, store);
  if (const auto* failure = std::get_if<nav::PointFailure>(&result)) {
    tally_.last_failure = *failure;
  } else {
    tally_.last_failure.reset();
    latest_ = std::get<nav::PointSolution>(result);
    solution = navigator_.estimate(*latest_, time);
    if (clock_->steer(instant, latest_->clock_offset_s, drift_of(*latest_))) {
      if (tally_.fixes > 0) {
        reporter_.warn(fmt::format(
            "about {:.3f} ms of samples were lost before {:.0f} s, and the epochs just before may be wrong; "
            "check that the recorder keeps up",
            -1e3 * latest_->clock_offset_s, (instant - dsp::SampleTime()) / rate_hz_));
      }
      wanted = false;  // it was not taken on a whole second
      latest_->clock_offset_s = 0;
      schedule_from(instant);
    }
  }
  hand_over(std::move(epoch), solution, wanted);
}

void EpochMaker::hand_over(ObservationEpoch epoch, const std::optional<nav::PointSolution>& solution, bool wanted) {
  for (Observation& observation : epoch.observations) {
    const std::pair signal{observation.satellite, observation.code};
    if (observation.lock_lost) unreported_slips_.insert(signal);
    if (wanted && observation.phase_cycles) observation.lock_lost = unreported_slips_.erase(signal) > 0;
  }
  if (!wanted) return;
  sink_(epoch, solution);
  ++tally_.epochs;
  tally_.fixes += solution.has_value();
  tally_.epochs_without_fix = solution ? 0 : tally_.epochs_without_fix + 1;
  if (solution) tally_.last_fix = solution;
}

std::optional<EpochMaker::Whereabouts> EpochMaker::whereabouts(dsp::SampleTime instant, double max_age_s) const {
  if (!latest_ || !latest_->motion) return std::nullopt;
  const GpsTime time = clock_->time_at(instant) - Seconds{latest_->clock_offset_s};
  const Seconds age = time - latest_->time;
  if (age.count() > max_age_s) return std::nullopt;
  return Whereabouts{time, latest_->position + latest_->motion->velocity * age, latest_->motion->velocity};
}

}  // namespace perigee::sdr
