#include "apps/report/orbit_fit.hpp"

#include <fmt/core.h>

#include <map>

#include "apps/report/residuals.hpp"
#include "apps/report/sky.hpp"
#include "apps/report/words.hpp"
#include "nav/pod/combined_residuals.hpp"

namespace perigee::apps::report {
namespace {

nav::TimeSpan span_of(const nav::OrbitSolution& solution) {
  return {solution.rows.front().time, solution.rows.back().time};
}

Grid track_statuses(const nav::OrbitSolution& solution) {
  const nav::Arc& arc = solution.arc;
  const nav::TimeSpan span = span_of(solution);
  std::map<SatelliteId, Bins> statuses;
  for (const nav::PhaseTrack& track : solution.integers.tracks) {
    Bins& bins = statuses.try_emplace(track.satellite, arc.interval.count()).first->second;
    const double status = track.narrow_lane.integer ? 2 : track.wide_lane.integer ? 1 : 0;
    const double first_s = (arc.start - span.first).count();
    for (std::size_t epoch = track.first_epoch; epoch <= track.last_epoch; ++epoch)
      bins.add(first_s + static_cast<double>(epoch) * arc.interval.count(), status);
  }
  Grid grid{.heading = {"Tracks", Width::most},
            .x = time_axis(span),
            .z = {.decimals = 0},
            .classes = {{"float", "float"}, {"wide lane only", "accent"}, {"fixed", "fixed"}}};
  fill_rows(grid, statuses, &Tally::low);
  return grid;
}

Plot fractions(const nav::TrackIntegers& integers) {
  constexpr int reach = 10;
  Plot plot{{"Distances to integers", Width::third, "Of the floats as they were judged. Sound ones crowd about zero."},
            {.label = integers.half_cycles ? "half cycles" : "cycles"},
            {.label = "tracks", .decimals = 0}};
  const double unit_cycles = integers.half_cycles ? 0.5 : 1;
  for (const auto lane : {&nav::PhaseTrack::wide_lane, &nav::PhaseTrack::narrow_lane}) {
    std::vector<Point> bars(2 * reach + 1);
    for (int i = -reach; i <= reach; ++i) bars[i + reach].x = 0.5 * i / reach;
    for (const nav::PhaseTrack& track : integers.tracks) {
      const nav::BootstrappedValue& value = track.*lane;
      if (std::isfinite(value.sigma_cycles + value.cycles))
        ++bars[reach + std::lround(2 * reach * std::remainder(value.cycles / unit_cycles, 1.0))].y;
    }
    if (std::ranges::none_of(bars, [](const Point& bar) { return bar.y > 0; })) continue;
    const bool wide = lane == &nav::PhaseTrack::wide_lane;
    plot.lines.push_back(
        {wide ? "wide lanes" : "narrow lanes", std::move(bars), Style::bars, wide ? "accent" : "fixed"});
  }
  return plot;
}

}  // namespace

std::vector<Section> judge_residuals(Report& report, const nav::OrbitSolution& solution,
                                     const nav::onboard::Record* record, Seconds interval) {
  const nav::TimeSpan span = span_of(solution);
  Residuals phases(interval);
  Residuals codes(interval);
  Residuals means(interval);
  for (std::size_t i = 0; i < solution.adjustment.epochs.size(); ++i) {
    const double time_s = (solution.arc.grid_time(i) - span.first).count();
    const auto add = [&](const nav::ReducedSatellite& satellite, const nav::ResidualSizes& own) {
      if (own.phase_m) phases.add(time_s, satellite.id, satellite.look, *own.phase_m);
      if (own.code_m) codes.add(time_s, satellite.id, satellite.look, *own.code_m);
      if (own.mean_of_code_and_phase_m) means.add(time_s, satellite.id, satellite.look, *own.mean_of_code_and_phase_m);
    };
    nav::for_each_combined_residual(solution.arc.epochs[i], solution.adjustment.epochs[i], add);
  }
  for (std::size_t i = 0; record != nullptr && i < record->misses.size(); ++i) {
    const auto& [time, miss] = record->misses[i];
    if (miss.phase_m) phases.add((time - span.first).count(), miss.satellite, miss.look, *miss.phase_m);
    if (miss.code_m) codes.add((time - span.first).count(), miss.satellite, miss.look, *miss.code_m);
  }

  std::vector<Section> sections;
  const auto add = [&](const Residuals& residuals, const std::string& name, double usual_m) {
    const double rms_m = residuals.rms_m();
    if (std::isnan(rms_m)) return;
    const std::string title = fmt::format("{} {}", name, record != nullptr ? "innovations" : "residuals");
    report.judge(
        title, length_text(rms_m), record == nullptr && rms_m > usual_m,
        fmt::format("residuals of {} are large; check the products, the attitude and the antenna", length_text(rms_m)));
    sections.push_back(residuals.section(
        title,
        record != nullptr ? "Against what the filter foretold, without those rejected." : "Free of the ionosphere.",
        time_axis(span), antenna_sides()));
  };
  add(phases, "Phase", 0.03);
  add(means, "GRAPHIC", 1);
  add(codes, "Code", 3);
  return sections;
}

Section judge_ambiguities(Report& report, const nav::OrbitSolution& solution) {
  const nav::TrackIntegers& integers = solution.integers;
  if (integers.tracks.empty()) return {};
  const auto all = static_cast<double>(integers.all().epochs);
  const auto held = static_cast<double>(integers.narrow_lanes().epochs);
  report.judge("Phases with integers", share_text(held, all),
               held<all / 2, held> 0
                   ? "most phases keep float ambiguities, so the result is little better than a float one"
                   : "no narrow lane could be validated, as is usual in a short arc, so the ambiguities stay float");
  return {"Ambiguities", {track_statuses(solution), fractions(integers)}};
}

void judge_epochs(Report& report, const nav::OrbitSolution& solution, Seconds interval) {
  const nav::TimeSpan span = span_of(solution);
  const double all =
      std::max(std::round((span.last - span.first) / interval) + 1, static_cast<double>(solution.rows.size()));
  const auto good = static_cast<double>(std::ranges::count(solution.rows, false, &nav::SolutionRow::weak));
  report.judge(
      "Usable epochs", share_text(good, all), good < 0.95 * all,
      fmt::format("{:.0f} of {:.0f} epochs are weak or missing, and the orbit files lack them", all - good, all));
}

Plot accelerations(const nav::OrbitSolution& solution, Heading heading) {
  const nav::TimeSpan span = span_of(solution);
  Plot plot{std::move(heading), time_axis(span), {.unit = "nm/s²", .decimals = 2}};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    Trace trace(INFINITY);
    for (const auto& [leg, acceleration_mps2, manoeuvre] : solution.forces.pushes) {
      for (const GpsTime end : {leg.first, leg.last})
        trace.add((end - span.first).count(), manoeuvre ? NAN : 1e9 * acceleration_mps2[axis]);
    }
    plot.lines.push_back({std::string(orbital_names[axis]), trace.points()});
  }
  return plot;
}

}  // namespace perigee::apps::report
