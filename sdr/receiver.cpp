#include "sdr/receiver.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "sdr/diagnosis/levels.hpp"
#include "sdr/diagnosis/no_fix.hpp"
#include "sdr/orbit_book.hpp"
#include "sdr/search/search_schedule.hpp"

namespace perigee::sdr {
namespace {

/// Channels and searches meet only between steps. A step's samples fit the second-level cache at common rates.
constexpr double step_s = 0.04;
/// Every channel has closed an interval that began this long before the newest sample.
constexpr double latency_s = 1.25 * dsp::TrackingSettings::max_coherent_s;
/// How long measurements wait for a first fix to set the clock.
constexpr double backlog_s = 60;
/// How long a fix serves to predict satellites.
constexpr double max_fix_age_s = 30;

std::optional<DateHint> date_hint(const ReceiverSettings& settings, const StreamInfo& stream) {
  if (settings.date) return DateHint{*settings.date, DateSource::date_flag};
  const auto orbits = middle_time(settings.known_orbits);
  const bool metadata_agrees =
      stream.start_time && (!orbits || std::abs((*stream.start_time - *orbits).count()) < seconds_per_week);
  if (metadata_agrees) return DateHint{*stream.start_time, DateSource::metadata};
  if (orbits) return DateHint{*orbits, DateSource::navigation_file};
  return std::nullopt;
}

class Receiver {
 public:
  Receiver(SampleSource& source, const ReceiverSettings& settings, const ReceiverSinks& sinks, Reporter& reporter,
           const Reopen& reopen)
      : settings_(settings),
        sinks_(sinks),
        reporter_(reporter),
        reopen_(reopen),
        signals_(choose_signals(source.info(), settings.signals)),
        band_(source, signals_.front()->carrier_hz),
        channels_(settings.tracking),
        orbits_(settings.known_orbits),
        dating_(date_hint(settings, source.info()), reporter),
        epochs_(settings, source.info().rate_hz, sinks.epoch, reporter) {}

  ReceiverSummary run() {
    signals_ = read_first_snapshot(band_, signals_);
    if (const auto complaint = check_levels(band_.opening(), band_.info())) reporter_.warn(*complaint);
    do {
      search();
      track();
      measure(false);
      report_progress();
    } while (!hopeless_ && band_.read(step_s));
    measure(true);
    return summary();
  }

 private:
  [[nodiscard]] dsp::SampleTime instant_before(double duration_s) const {
    return dsp::SampleTime(band_.baseband().end()) + -std::min(duration_s, band_.elapsed_s()) * band_.info().rate_hz;
  }

  /// From the last fix or, before there is one, from what the user said.
  [[nodiscard]] Predictor predictor() const {
    auto at = epochs_.whereabouts(instant_before(0), max_fix_age_s);
    const auto start = settings_.date ? settings_.date : band_.info().start_time;
    if (!at && start && settings_.rough_position) at = {*start + Seconds{band_.elapsed_s()}, *settings_.rough_position};
    if (!at) return {};
    return [this, at](const dsp::Signal& signal, int prn) {
      return nav::predict(orbits_.all(), signal.satellite(prn), signal.carrier_hz, at->position, at->velocity,
                          at->time);
    };
  }

  void search() {
    const auto tracked = channels_.tracked();
    if (!tracked.empty()) next_survey_s_ = band_.elapsed_s() + 2;
    if (band_.elapsed_s() >= next_survey_s_) return survey();
    if (!schedule_) return;
    dsp::Snapshot snapshot = band_.snapshot();
    snapshot.tuning_error_hz = epochs_.tally().tuning_error_hz.value_or(survey_tuning_error_hz_);
    for (const dsp::Detection& found : schedule_->search(snapshot, band_.elapsed_s(), tracked, predictor())) {
      channels_.start(found, snapshot.tuning_error_hz, band_.baseband());
    }
  }

  /// Surveys of an empty sky come ever more seldom, and every fourth digs deep.
  void survey() {
    const Depth depth = empty_surveys_ % 4 == 1 ? Depth::thorough : Depth::brisk;
    const Survey found = survey_sky(band_.snapshot(), signals_, settings_.search, depth, predictor());
    next_survey_s_ = band_.elapsed_s() + (empty_surveys_ == 0 ? step_s : std::min(2.0 * empty_surveys_, 10.0));
    empty_surveys_ = found.detections.empty() ? empty_surveys_ + 1 : 0;
    if (found.drift.inverted_spectrum) hopeless_ = inverted_spectrum_cause();
    if (found.detections.empty() && !probed_) hopeless_ = probe();
    if (found.detections.empty() || hopeless_) return;

    if (found.predicted > 0)
      reporter_.note(fmt::format("warm start: known orbits place {} satellites", found.predicted));
    if (found.dynamics != settings_.search.dynamics)
      reporter_.warn("these Dopplers are those of an orbit; give --dynamics orbit");
    SearchSettings search = settings_.search;
    search.dynamics = found.dynamics;
    schedule_.emplace(signals_, search);
    survey_tuning_error_hz_ = found.tuning_error_hz();
    for (const dsp::Detection& detection : found.detections)
      channels_.start(detection, survey_tuning_error_hz_, band_.baseband());
  }

  /// Why the first samples show no satellite, if a wrong setting explains it.
  [[nodiscard]] std::optional<std::string> probe() {
    const bool needless = std::exchange(probed_, true) || ever_locked(channels_.records());
    return needless ? std::nullopt : find_wrong_setting(band_.opening(), band_.info(), reopen_);
  }

  void track() {
    const ChannelBank::News news = channels_.advance(band_.baseband(), dating_.reference());
    for (const dsp::Detection& lost : news.lost) schedule_->lost(lost, band_.elapsed_s());
    if (news.time_slipped) epochs_.forget_whereabouts();
    for (const nav::Decoded& frame : news.frames) dating_.take(frame);
    if (orbits_.take(news.frames, dating_.reference())) sinks_.navigation(orbits_.decoded());
    // Satellites send their frames together, so a short wait lets all of them into the first fix.
    if (!news.frames.empty() && !start_attempt_s_) start_attempt_s_ = band_.elapsed_s() + 2 * step_s;
    if (!news.frames.empty() && !epochs_.started() && channels_.drift().inverted_spectrum)
      hopeless_ = inverted_spectrum_cause();
    date_new_channels();
  }

  /// Spares a satellite that returns, or whose orbit is known, the wait for a frame.
  void date_new_channels() {
    for (auto& [number, channel] : channels_.all()) {
      const auto instant = channel.undated_instant();
      const auto at = instant ? epochs_.whereabouts(*instant, max_fix_age_s) : std::nullopt;
      const auto emission =
          at ? nav::solve_light_time(orbits_.all(), channel.satellite(), at->position, at->time) : std::nullopt;
      if (emission) channel.date_by_prediction(emission->time + Seconds{emission->satellite.clock_offset_s});
    }
  }

  void measure(bool last) {
    if (hopeless_) return;
    const bool attempt = last || (start_attempt_s_ && band_.elapsed_s() >= *start_attempt_s_);
    if (attempt && !epochs_.started() && dating_.rough_time()) {
      const bool anyway = last || waiting_too_long();
      epochs_.try_to_start(channels_, orbits_.all(), *dating_.rough_time(), instant_before(backlog_s),
                           instant_before(latency_s), anyway);
    }
    if (attempt) start_attempt_s_.reset();
    if (!epochs_.started()) return channels_.forget_before(instant_before(backlog_s));

    dating_.settle();
    epochs_.make_epochs(channels_, orbits_.all(), instant_before(latency_s));
    channels_.forget_before(instant_before(2 * latency_s));
    if (!first_fix_s_ && epochs_.tally().last_fix) first_fix_s_ = band_.elapsed_s();
  }

  /// The oldest measurements would be forgotten before the next frame.
  [[nodiscard]] bool waiting_too_long() const {
    return std::ranges::any_of(channels_.records(),
                               [](const auto& entry) { return entry.second.locked_s > backlog_s - 10; });
  }

  void report_progress() {
    const auto& length = band_.info().length;
    const bool fixed = epochs_.whereabouts(instant_before(0), 2).has_value();
    reporter_.progress(band_.elapsed_s(),
                       length ? std::optional(static_cast<double>(*length) / band_.info().rate_hz) : std::nullopt,
                       fmt::format("{} satellites, {}", channels_.tracked().size(), fixed ? "fix" : "no fix"));
  }

  [[nodiscard]] ReceiverSummary summary() {
    ReceiverSummary summary{band_.elapsed_s(), channels_.records(), epochs_.tally(),
                            first_fix_s_,      dating_.source(),    band_.fault()};
    if (const EpochTally& tally = summary.tally; tally.fixes > 0) {
      if (tally.epochs_without_fix > 2 && tally.last_failure) {
        reporter_.warn(
            fmt::format("the last {} epochs have no fix: {}", tally.epochs_without_fix, describe(*tally.last_failure)));
      }
      return summary;
    }
    summary.diagnosis = explain_no_fix({.duration_s = band_.elapsed_s(),
                                        .satellites = summary.satellites,
                                        .last_failure = summary.tally.last_failure,
                                        .solved = epochs_.started() && !summary.tally.last_failure,
                                        .given_orbits = middle_time(settings_.known_orbits),
                                        .time = dating_.rough_time(),
                                        .wrong_setting = hopeless_ ? hopeless_ : probe(),
                                        .level_complaint = check_levels(band_.opening(), band_.info())});
    return summary;
  }

  const ReceiverSettings& settings_;
  const ReceiverSinks& sinks_;
  Reporter& reporter_;
  const Reopen& reopen_;
  Signals signals_;
  Band band_;
  ChannelBank channels_;
  OrbitBook orbits_;
  Dating dating_;
  EpochMaker epochs_;

  std::optional<SearchSchedule> schedule_;
  double next_survey_s_ = 0;
  int empty_surveys_ = 0;
  double survey_tuning_error_hz_ = 0;
  std::optional<double> start_attempt_s_;
  std::optional<double> first_fix_s_;
  bool probed_ = false;
  /// A setting that is known to be wrong, which ends the run.
  std::optional<std::string> hopeless_;
};

}  // namespace

ReceiverSummary receive(SampleSource& source, const ReceiverSettings& settings, const ReceiverSinks& sinks,
                        Reporter& reporter, const Reopen& reopen) {
  return Receiver(source, settings, sinks, reporter, reopen).run();
}

}  // namespace perigee::sdr
