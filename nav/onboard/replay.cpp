#include "nav/onboard/replay.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "nav/onboard/orbit_filter.hpp"

namespace perigee::nav::onboard {
namespace {

/// Hands a file's ephemerides over as a receiver would have come by them.
class Airwaves {
 public:
  /// Those sent up to `start` are known then.
  Airwaves(const BroadcastStore& all, GpsTime start) {
    constexpr Seconds frame{30};
    const auto enter = [&](const auto& list) {
      for (const auto& e : list) pending_.emplace(e.transmitted <= start ? e.transmitted : e.transmitted + frame, &e);
    };
    for (const SatelliteId satellite : all.satellites()) enter(all.ephemerides(satellite));
    for (const auto& [satellite, list] : all.glonass()) enter(list);
  }

  const BroadcastStore& received_by(GpsTime time) {
    for (; !pending_.empty() && pending_.begin()->first <= time; pending_.erase(pending_.begin()))
      std::visit([&](const auto* ephemeris) { received_.add(*ephemeris); }, pending_.begin()->second);
    return received_;
  }

 private:
  std::multimap<GpsTime, std::variant<const Ephemeris*, const GlonassEphemeris*>> pending_;
  BroadcastStore received_{64};
};

/// Takes the epochs that lie on a grid, with the losses of lock of those between.
class Thinner {
 public:
  Thinner(const ObservationFile& file, Seconds interval)
      : rest_(file.epochs), reach_(std::min(interval, interval_of(file)) / 2) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }

  /// Times must come in order.
  [[nodiscard]] std::optional<ObservationEpoch> epoch_at(GpsTime time) {
    while (!rest_.empty() && rest_.front().time < time + reach_) {
      const ObservationEpoch& next = rest_.front();
      rest_ = rest_.subspan(1);
      for (const Observation& o : next.observations) {
        if (o.lock_lost) lost_.emplace(o.satellite, o.code);
      }
      if (next.time < time - reach_) continue;
      ObservationEpoch epoch = next;
      for (Observation& o : epoch.observations) o.lock_lost = lost_.erase({o.satellite, o.code}) > 0;
      return epoch;
    }
    return std::nullopt;
  }

 private:
  std::span<const ObservationEpoch> rest_;
  Seconds reach_;
  std::set<SatelliteSignal> lost_;
};

class Recorder {
 public:
  explicit Recorder(Seconds push_length) : push_length_(push_length) {
    record_.residuals_csv =
        "time_gps,satellite,azimuth_deg,elevation_deg,code_m,code_rejected,phase_m,phase_rejected\n";
  }

  void add(const SolutionRow& row, const Track& track) {
    solution_.rows.push_back(row);
    solution_.offset_m = track.orbit().offset_m();
    record_.states = std::max(record_.states, track.states());
    add_forces(row.time, track.orbit());
    add_innovations(row.time, track.innovations());
    if (track.disturbed()) add_disturbance(*track.disturbed());
  }

  [[nodiscard]] Replay finish(const OrbitFilter& filter) && {
    solution_.ledger = filter.ledger();
    record_.starts = filter.starts();
    record_.code_rms_m = codes_.rms_m();
    record_.phase_rms_m = phases_.rms_m();
    return {std::move(solution_), std::move(record_)};
  }

 private:
  struct Squares {
    double sum_m2 = 0;
    double count = 0;

    [[nodiscard]] std::optional<double> rms_m() const {
      return count > 0 ? std::optional(std::sqrt(sum_m2 / count)) : std::nullopt;
    }
  };

  void add_forces(GpsTime time, const OrbitStates& orbit) {
    ForceEstimates& forces = solution_.forces;
    forces.coefficients = orbit.coefficients();
    forces.push_sigma_mps2 = orbit.empirical_sigma_mps2();
    const GpsTime since = forces.pushes.empty() ? solution_.rows.front().time : forces.pushes.back().span.last;
    if (time - since >= push_length_) forces.pushes.push_back({{since, time}, orbit.empirical_mps2(), false});
  }

  void add_innovations(GpsTime time, std::span<const Innovation> innovations) {
    const std::string when = to_iso8601(time);
    const auto cells = [](const std::optional<Screening::Miss>& miss, Squares& squares) -> std::string {
      if (!miss || !miss->telling) return ",";
      if (!miss->rejected) squares = {squares.sum_m2 + miss->size_m * miss->size_m, squares.count + 1};
      return fmt::format("{:.4f},{:d}", miss->size_m, miss->rejected);
    };
    const auto accepted_m = [](const std::optional<Screening::Miss>& miss) {
      return miss && miss->telling && !miss->rejected ? std::optional(miss->size_m) : std::nullopt;
    };
    for (const auto& [satellite, look, code, phase] : innovations) {
      record_.misses.emplace_back(time, FilteredResiduals{satellite, look, accepted_m(code), accepted_m(phase)});
      fmt::format_to(std::back_inserter(record_.residuals_csv), "{},{},{:.1f},{:.1f},{},{}\n", when,
                     to_string(satellite), look.azimuth_rad / radians_per_degree,
                     look.elevation_rad / radians_per_degree, cells(code, codes_), cells(phase, phases_));
    }
  }

  void add_disturbance(GpsTime time) {
    constexpr Seconds pause{600};
    std::vector<TimeSpan>& spans = record_.disturbances;
    if (spans.empty() || time - spans.back().last > pause) spans.push_back({time, time});
    spans.back().last = time;
  }

  Seconds push_length_;
  OrbitSolution solution_;
  Record record_;
  Squares codes_;
  Squares phases_;
};

[[noreturn]] void fail_without_orbit(const OrbitFilter& filter) {
  if (filter.ledger().dropped.contains("below the mask"))
    throw DataError("no orbit: the satellites are below the antenna's mask; check the attitude and --elevation-mask");
  if (const auto& failure = filter.failure()) {
    throw DataError(
        fmt::format("no orbit: the filter starts from point positions, and {}; check --systems, and that "
                    "the navigation file is of this day",
                    describe(*failure)));
  }
  throw DataError(
      "no orbit: the receiver is not in orbit, or the epochs are too few; for the ground use perigee position");
}

void warn_of_upsets(const Record& record, Reporter& reporter) {
  if (record.starts > 1) {
    reporter.warn(
        fmt::format("the filter lost the orbit and started anew {} time(s), after a long gap, a large "
                    "manoeuvre or bad time tags",
                    record.starts - 1));
  }
  if (record.disturbances.empty()) return;
  reporter.warn(fmt::format(
      "the orbit left its forces {} time(s), first from {}; the filter followed the ranges there, and is less accurate "
      "for an hour after; list any manoeuvres",
      record.disturbances.size(), to_string(record.disturbances.front())));
}

}  // namespace

Replay replay(const ObservationFile& file, const Mission& mission, const OrbitSettings& settings, Reporter& reporter) {
  const Vehicle& vehicle = mission.vehicle;
  const TimeSpan span = span_of(file);
  warn_of_earth_orientation(mission.products.earth_orientation, span, reporter);
  vehicle.attitude.warn_of_coverage(span, reporter);
  OrbitFilter filter({vehicle.spacecraft,
                      vehicle.attitude,
                      vehicle.calibration != nullptr ? std::optional(*vehicle.calibration) : std::nullopt,
                      mission.gravity,
                      mission.space_weather,
                      mission.products.earth_orientation,
                      {mission.manoeuvres.begin(), mission.manoeuvres.end()}},
                     settings);
  Airwaves airwaves(mission.products.broadcast, span.first);
  Thinner thinner(file, settings.interval);
  Recorder recorder(settings.leg_length);

  const TimeSpan grid = grid_span(file, span, settings.interval);
  for (double step = 0; !thinner.done(); ++step) {
    const GpsTime time = grid.first + step * settings.interval;
    if (const auto epoch = thinner.epoch_at(time)) {
      filter.update(*epoch, airwaves.received_by(epoch->time));
    } else if (!thinner.done()) {
      filter.coast(time);
    } else {
      break;
    }
    if (const auto row = filter.row_at(time)) recorder.add(*row, *filter.track());
    reporter.progress((time - span.first).count(), (span.last - span.first).count(), "filtering");
  }

  Replay result = std::move(recorder).finish(filter);
  if (std::ranges::all_of(result.first.rows, &SolutionRow::weak)) fail_without_orbit(filter);
  warn_of_upsets(result.second, reporter);
  return result;
}

}  // namespace perigee::nav::onboard
