#include "sdr/receiver.hpp"

#include <fmt/core.h>

#include <utility>

#include "core/error.hpp"
#include "sdr/diagnosis/levels.hpp"
#include "sdr/diagnosis/no_fix.hpp"
#include "sdr/diagnosis/streams.hpp"
#include "sdr/faults/load_shedder.hpp"
#include "sdr/faults/time_recovery.hpp"
#include "sdr/faults/watchdog.hpp"
#include "sdr/head_start.hpp"
#include "sdr/orbit_book.hpp"
#include "sdr/predictions.hpp"
#include "sdr/search/searcher.hpp"
#include "sdr/status_making.hpp"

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
constexpr double guidance_interval_s = 0.2;
constexpr double save_interval_s = 60;

class Receiver {
 public:
  Receiver(const SampleSources& sources, const ReceiverSettings& settings, const ReceiverSinks& sinks,
           Reporter& reporter, const Reopen& reopen)
      : settings_(settings),
        sinks_(sinks),
        reporter_(reporter),
        reopen_(reopen),
        front_end_(sources, settings.signals, reporter, settings.mitigation,
                   settings.tracking.double_delta ? dsp::Discriminator::double_delta : dsp::Discriminator::narrow),
        head_start_(settings, first_band().info()),
        losses_(reporter),
        interference_(front_end_, reporter),
        shedder_(reporter),
        searcher_(front_end_, head_start_.search(), losses_, reporter),
        channels_(settings.tracking),
        orbits_(head_start_.orbits()),
        dating_(head_start_.date(), reporter),
        epochs_(settings, sources.size(), sinks.epoch, losses_, reporter) {}

  ReceiverSummary run() {
    check_levels(front_end_, reporter_);
    do {
      front_end_.read_ahead(step_s);
      mind_the_stream();
      search();
      track();
      date_channels();
      measure(false, elapsed_s());
      guide();
      report();
    } while (!hopeless_ && !settings_.stop.stop_requested() && front_end_.read(next_step_s()));
    measure(true, elapsed_s());
    save_state();
    if (!hopeless_) check_streams_agree(front_end_, channels_.records(), epochs_.tally().spread_s, reporter_);
    return summary();
  }

 private:
  [[nodiscard]] const Band& first_band() const { return front_end_.bands().front(); }
  [[nodiscard]] double elapsed_s() const { return front_end_.now().elapsed_s(); }
  [[nodiscard]] dsp::StreamTime instant_before(double duration_s) const {
    return front_end_.now() - std::min(duration_s, elapsed_s());
  }
  [[nodiscard]] bool has_fix() const { return epochs_.whereabouts(front_end_.now(), 2).has_value(); }

  [[nodiscard]] Predictor predictor() const {
    auto at = epochs_.whereabouts(front_end_.now(), max_fix_age_s);
    if (!at && settings_.search.dynamics != Dynamics::orbit) at = epochs_.last_known(front_end_.now());
    if (!at) at = head_start_.whereabouts(elapsed_s());
    return at ? predictor_at(*at, orbits_.all()) : Predictor();
  }

  /// Takes what the last reading brought besides samples.
  void mind_the_stream() {
    interference_.update();
    std::vector<Loss> losses;
    for (const Band& band : front_end_.bands()) {
      for (const Gap& gap : band.gaps()) {
        const auto seconds = [&](std::int64_t samples) { return static_cast<double>(samples) / band.info().rate_hz; };
        const Loss loss{seconds(gap.position), gap.length ? std::optional(seconds(*gap.length)) : std::nullopt,
                        gap.length.has_value(), gap.cause};
        if (std::ranges::count(losses, loss) == 0) losses.push_back(loss);  // each channel of a radio tells of it
      }
    }
    for (const Loss& loss : losses) take_loss(loss);
    if (const auto backlog = front_end_.backlog()) {
      if (const auto kept = shedder_.update(elapsed_s(), *backlog, channels_.tracked().size()))
        channels_.keep_only(*kept);
    }
  }

  /// Unless it is bridged, nothing that was measured before it can be compared with what comes after.
  void take_loss(const Loss& loss) {
    losses_.add(loss);
    if (loss.bridged) return;
    if (!epochs_.started()) measure(true, std::min(loss.time_s, tracked_s_));  // what waited for a first fix
    searcher_.start_again(channels_.clear(), loss.time_s);
    epochs_.stop();
    watchdog_ = {};
    start_attempt_s_.reset();
    break_s_ = loss.time_s;
  }

  /// How long until the samples of the next epoch are in, if they cannot wait and its time is known.
  [[nodiscard]] std::optional<double> time_to_epoch_s() const {
    const auto next = front_end_.backlog() ? epochs_.next_instant() : std::nullopt;
    return next ? std::optional(*next - front_end_.now() + latency_s) : std::nullopt;
  }

  /// A step that ends just as an epoch can be made delivers it soonest.
  [[nodiscard]] double next_step_s() const {
    const double left_s = time_to_epoch_s().value_or(0) + 1e-3;
    return left_s < step_s / 2 ? step_s : left_s / std::ceil(left_s / step_s - 0.1);
  }

  /// Where samples cannot wait, searches keep out of the way of the next epoch.
  [[nodiscard]] Searcher::Leisure leisure() const {
    using enum Searcher::Leisure;
    if (!front_end_.backlog()) return ample;
    if (!shedder_.may_search()) return none;
    const double free_s = settings_.interval_s < 1 ? 1 : time_to_epoch_s().value_or(1);
    return free_s > 0.8 ? ample : free_s > 0.3 ? brief : none;
  }

  void search() {
    searcher_.take_tuning_errors(epochs_.tally().tuning_errors_hz);
    const Searcher::Outcome outcome = searcher_.search(
        channels_, [this] { return predictor(); }, leisure());
    if (outcome == Searcher::Outcome::inverted_spectrum) hopeless_ = inverted_spectrum_cause();
    if (outcome != Searcher::Outcome::empty_sky) return;
    if (!probed_ && !front_end_.backlog()) hopeless_ = probe();
    if (!hopeless_ && first_band().info().live && !ever_locked(channels_.records())) {
      reporter_.warn(
          fmt::format("no satellite is found so far: {}",
                      check_levels(first_band().opening(), first_band().info()).value_or(empty_sky_advice())));
    }
  }

  /// Why the first samples show no satellite, if a wrong setting explains it.
  [[nodiscard]] std::optional<std::string> probe() {
    const bool needless =
        std::exchange(probed_, true) || ever_locked(channels_.records()) || settings_.stop.stop_requested();
    return needless ? std::nullopt : find_wrong_setting(first_band().opening(), first_band().info(), reopen_);
  }

  void track() {
    const bool dated = dating_.rough_time().has_value();
    ChannelBank::News news = channels_.advance(step_s, dating_.reference());
    tracked_s_ = elapsed_s();
    if (const auto loss = watchdog_.check(channels_, searcher_.finder())) take_loss(*loss);
    for (const dsp::Detection& lost : news.lost) searcher_.lost(lost);
    if (news.time_slipped) epochs_.forget_whereabouts();
    for (nav::Decoded& frame : news.frames) {
      dating_.take(frame);
      if (!dated) frame.sbas_ephemeris.reset();  // it would be of the wrong week
    }
    for (E6Page& page : news.pages) {
      if (!dated) page.start.reset();
      sinks_.e6_page(page);
    }
    orbits_grew_ |= orbits_.take(news.frames, dating_.reference());
    // Satellites send their frames together, so a short wait lets all of them into the first fix.
    if (!news.frames.empty() && !start_attempt_s_) start_attempt_s_ = elapsed_s() + 2 * step_s;
    for (std::size_t band = 0; band < front_end_.bands().size() && !news.frames.empty() && !epochs_.started(); ++band) {
      if (channels_.drift(band).inverted_spectrum) hopeless_ = inverted_spectrum_cause();
    }
  }

  /// Spares a satellite that returns, or whose orbit is known, the wait for a frame.
  void date_channels() {
    const auto date_each = [&](const auto& whereabouts_at) {
      bool any_left = false;
      for (auto& [number, channel] : channels_.all()) {
        const auto instant = channel.undated_instant();
        if (const auto at = instant ? whereabouts_at(*instant) : std::nullopt)
          date_by_prediction(channel, *at, orbits_.all());
        any_left |= channel.undated_instant().has_value();
      }
      return any_left;
    };
    if (!date_each([&](dsp::StreamTime instant) { return epochs_.whereabouts(instant, max_fix_age_s); }) || has_fix())
      return;

    const dsp::StreamTime now = instant_before(latency_s);
    auto guess = epochs_.last_known(now);
    if (!guess) guess = head_start_.whereabouts(elapsed_s());
    const auto found = guess ? recover_time(channels_, orbits_.all(), now, *guess) : std::nullopt;
    if (!found) return;
    date_each([&](dsp::StreamTime instant) { return std::optional(found->after(Seconds{instant - now})); });
    if (!start_attempt_s_) start_attempt_s_ = elapsed_s();
  }

  /// Makes the epochs of the samples up to `end_s`. If those are the `last` before a break or the end, it does so even
  /// without a fix.
  void measure(bool last, double end_s) {
    if (hopeless_) return;
    const dsp::StreamTime limit = instant_before(elapsed_s() - end_s + latency_s);
    const bool attempt = last || (start_attempt_s_ && elapsed_s() >= *start_attempt_s_);
    if (attempt && !epochs_.started() && dating_.rough_time()) {
      const bool anyway = last || waiting_too_long();
      epochs_.try_to_start(channels_, orbits_.all(), *dating_.rough_time(),
                           instant_before(std::min(backlog_s, elapsed_s() - break_s_)), limit, anyway);
      date_channels();  // before their past is used
    }
    if (attempt) start_attempt_s_.reset();
    if (!epochs_.started()) return channels_.forget_before(instant_before(backlog_s));

    dating_.settle();
    epochs_.make_epochs(channels_, orbits_.all(), limit);
    channels_.forget_before(instant_before(2 * latency_s));
    if (!first_fix_s_ && epochs_.tally().last_fix) first_fix_s_ = elapsed_s();
  }

  void guide() {
    if (!epochs_.bearings() || elapsed_s() < guidance_due_s_) return;
    guidance_due_s_ = elapsed_s() + guidance_interval_s;
    guide_channels(channels_, *epochs_.bearings(), settings_.search.dynamics, front_end_.now(), orbits_.all(),
                   epochs_.tally().tuning_errors_hz);
  }

  /// The oldest measurements would be forgotten before the next frame.
  [[nodiscard]] bool waiting_too_long() const {
    return elapsed_s() - break_s_ > backlog_s - 10 && std::ranges::any_of(channels_.records(), [](const auto& entry) {
             return entry.second.locked_s > backlog_s - 10;
           });
  }

  /// All but the epochs, which go first.
  void report() {
    if (std::exchange(orbits_grew_, false)) sinks_.navigation(orbits_.decoded());
    if (first_fix_s_ && elapsed_s() >= save_due_s_) save_state();
    if (sinks_.status && elapsed_s() >= status_due_s_) {
      status_due_s_ = elapsed_s() + Outlet::status_interval_s - step_s / 2;
      sinks_.status(status());
    }
    if (sinks_.history && elapsed_s() >= history_due_s_) {
      history_due_s_ = std::floor(elapsed_s()) + 1;
      sinks_.history(front_end_, status());
    }
    const auto& length = first_band().info().length;
    reporter_.progress(
        elapsed_s(), length ? std::optional(static_cast<double>(*length) / first_band().info().rate_hz) : std::nullopt,
        fmt::format("{} signals, {}", channels_.tracked().size(), has_fix() ? "fix" : "no fix"));
  }

  void save_state() {
    const auto& fix = epochs_.tally().last_fix;
    const auto oscillator_error = epochs_.oscillator_error();
    if (!sinks_.state || !fix || !oscillator_error) return;
    sinks_.state({fix->time, fix->position, *oscillator_error, freshest_almanacs(orbits_.all(), fix->time)});
    save_due_s_ = elapsed_s() + save_interval_s;
  }

  [[nodiscard]] ReceiverStatus status() const {
    const auto at = epochs_.last_known(front_end_.now());
    const auto backlog = front_end_.backlog();
    const auto& fix = epochs_.tally().last_fix;
    ReceiverStatus status{.elapsed_s = elapsed_s(),
                          .time = at && epochs_.started() ? std::optional(at->time) : std::nullopt,
                          .channels = status_of(channels_, orbits_.all(), predictor(),
                                                fix && has_fix() ? fix->used : std::span<const SatelliteId>()),
                          .gaps = losses_.losses().count,
                          .lost_s = losses_.losses().total_s,
                          .backlog_s = backlog ? std::optional(backlog->waiting_s) : std::nullopt,
                          .searches_shed = shedder_.searches_shed(),
                          .channels_shed = static_cast<int>(shedder_.channels_shed())};
    std::ranges::transform(front_end_.bands(), interference_.totals(), std::back_inserter(status.bands),
                           [](const Band& band, const Interference& taken) { return status_of(band, taken); });
    return status;
  }

  [[nodiscard]] ReceiverSummary summary() {
    ReceiverSummary summary{elapsed_s(),  channels_.records(), epochs_.tally(),
                            first_fix_s_, dating_.source(),    front_end_.fault()};
    summary.losses = losses_.losses();
    summary.interference = interference_.totals();
    if (const EpochTally& tally = summary.tally; tally.fixes > 0) {
      if (tally.epochs_without_fix > 2 && tally.last_failure) {
        reporter_.warn(
            fmt::format("the last {} epochs have no fix: {}", tally.epochs_without_fix, describe(*tally.last_failure)));
      }
      return summary;
    }
    summary.diagnosis = explain_no_fix({.duration_s = elapsed_s(),
                                        .satellites = summary.satellites,
                                        .last_failure = summary.tally.last_failure,
                                        .solved = epochs_.started() && !summary.tally.last_failure,
                                        .given_orbits = middle_time(settings_.known_orbits),
                                        .time = dating_.rough_time(),
                                        .wrong_setting = hopeless_ ? hopeless_ : probe(),
                                        .level_complaint = check_levels(first_band().opening(), first_band().info())});
    if (const int count = summary.losses.count; count > 1)
      *summary.diagnosis += fmt::format(" (but samples were lost {} times, which may be the true cause)", count);
    return summary;
  }

  const ReceiverSettings& settings_;
  const ReceiverSinks& sinks_;
  Reporter& reporter_;
  const Reopen& reopen_;
  FrontEnd front_end_;
  HeadStart head_start_;
  LossLog losses_;
  InterferenceLog interference_;
  LoadShedder shedder_;
  Watchdog watchdog_;
  Searcher searcher_;
  ChannelBank channels_;
  OrbitBook orbits_;
  Dating dating_;
  EpochMaker epochs_;

  std::optional<double> start_attempt_s_;
  std::optional<double> first_fix_s_;
  /// How far the channels have gone.
  double tracked_s_ = 0;
  /// Of the last loss that was not bridged.
  double break_s_ = 0;
  bool orbits_grew_ = false;
  double status_due_s_ = 0;
  double history_due_s_ = 0;
  double guidance_due_s_ = 0;
  double save_due_s_ = 0;
  bool probed_ = false;
  /// A setting that is known to be wrong, which ends the run.
  std::optional<std::string> hopeless_;
};

}  // namespace

ReceiverSummary receive(const SampleSources& sources, const ReceiverSettings& settings, const ReceiverSinks& sinks,
                        Reporter& reporter, const Reopen& reopen) {
  return Receiver(sources, settings, sinks, reporter, reopen).run();
}

}  // namespace perigee::sdr
