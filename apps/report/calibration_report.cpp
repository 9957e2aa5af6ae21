#include "apps/report/calibration_report.hpp"

#include <fmt/core.h>

#include "apps/report/sky.hpp"
#include "apps/report/thinning.hpp"
#include "apps/report/words.hpp"

namespace perigee::apps::report {
namespace {

using SizeOf = std::optional<double> nav::ResidualSizes::*;

Grid map_of(const nav::PhasePattern& pattern, std::string title, bool is_signed) {
  constexpr double step_deg = 2;
  constexpr int azimuths = 360 / step_deg;
  const auto rings =
      static_cast<int>(std::lround(std::min(pattern.last_zenith_rad() / radians_per_degree, 120.0) / step_deg));
  Grid grid{.heading = {std::move(title), Width::third},
            .x = {.first = step_deg / 2, .step = step_deg},
            .y = {.first = 90 - step_deg / 2, .step = -step_deg},
            .z = {.unit = "m"},
            .values = std::vector(rings, std::vector<double>(azimuths)),
            .is_signed = is_signed,
            .projection = Projection::sky,
            .sides = antenna_sides()};
  constexpr double step_rad = step_deg * radians_per_degree;
  for (int ring = 0; ring < rings; ++ring) {
    for (int sector = 0; sector < azimuths; ++sector)
      grid.values[ring][sector] = pattern.variation_m((ring + 0.5) * step_rad, (sector + 0.5) * step_rad);
  }
  return grid;
}

Section receiver_maps(const nav::Calibration& calibration) {
  const nav::Antenna& antenna = calibration.receiver;
  Section section{"The receiver's antenna"};
  for (const nav::MapFigures& map : calibration.figures) {
    const auto add = [&](const std::vector<nav::PhasePattern>& patterns, bool is_sigma) {
      const auto found = std::ranges::find_if(patterns, [&](const nav::PhasePattern& pattern) {
        return pattern.system == map.system && map.band.value_or(pattern.band) == pattern.band;
      });
      if (found == patterns.end()) return;
      const std::string title = fmt::format("{} {} {}, band {}", system_name(map.system), map.band ? "code" : "phase",
                                            is_sigma ? "noise" : "variations", found->band);
      section.cards.emplace_back(map_of(*found, title, !is_sigma));
    };
    add(map.band ? antenna.code_patterns : antenna.patterns, false);
    if (!map.band) add(antenna.phase_sigmas, true);
  }
  return section;
}

Section transmitter_patterns(const nav::Calibration& calibration) {
  constexpr int points = 18;
  Grid grid{.heading = {"Phase variations by nadir angle", Width::full,
                        "The mean over all azimuths, with the calibration that the run started from."},
            .x = {.label = "nadir angle", .unit = "°"},
            .z = {.unit = "m"},
            .is_signed = true};
  for (const nav::Antenna& antenna : calibration.transmitters) {
    const nav::PhasePattern& pattern = antenna.patterns.front();
    grid.y.names.push_back(fmt::format("{} {}", to_string(antenna.satellite.value()), antenna.type));
    std::vector<double>& row = grid.values.emplace_back(points, NAN);
    for (int deg = 0; deg < points && deg * radians_per_degree <= pattern.last_zenith_rad() + 1e-9; ++deg)
      row[deg] = pattern.mean_variation_m(deg * radians_per_degree);
  }
  return {"The transmitters", {std::move(grid)}};
}

Table map_table(const nav::Calibration& calibration) {
  Table table{{"What was added", Width::most, "RMS over the observations, and the change of the receiver's offset."},
              {"map", "receiver", "north", "east", "up", "transmitters", "their RMS"}};
  table.rows.reserve(calibration.figures.size());
  for (const nav::MapFigures& map : calibration.figures) {
    const auto offset = [&](std::size_t axis) { return length_text(map.band ? NAN : map.offset_m[axis]); };
    table.rows.push_back(
        {fmt::format("{} {}", system_name(map.system), map.band ? fmt::format("code {}", *map.band) : "phase"),
         length_text(map.receiver_rms_m), offset(1), offset(0), offset(2), std::to_string(map.transmitters),
         length_text(map.transmitters > 0 ? map.transmitter_rms_m : NAN)});
  }
  return table;
}

Plot judge_gain(Report& report, const CalibrationRun& run, const std::string& name, SizeOf size_m) {
  Plot plot{{name, Width::half, "Of the days that the maps were made from, so other days gain less."},
            {.decimals = 0},
            {.label = "RMS", .unit = "m", .decimals = 5},
            {{.name = "before", .style = Style::bars, .colour = "muted"},
             {.name = "with the maps", .style = Style::bars, .colour = "accent"}}};
  Tally before_m;
  Tally after_m;
  for (const CalibrationDay& day : run.days) {
    const auto place = static_cast<double>(plot.x.names.size());
    plot.x.names.push_back(to_iso8601(day.span.first).substr(0, 10));
    if (!(day.before.*size_m) || !(day.after.*size_m)) continue;
    before_m.add(*(day.before.*size_m));
    after_m.add(*(day.after.*size_m));
    plot.lines[0].points.push_back({place, *(day.before.*size_m)});
    plot.lines[1].points.push_back({place, *(day.after.*size_m)});
  }
  report.judge(name, fmt::format("{} → {}", length_text(before_m.rms()), length_text(after_m.rms())),
               after_m.rms() > before_m.rms(), "the maps make the residuals larger; do not use them");
  return plot;
}

}  // namespace

Report of_calibration(const CalibrationRun& run, std::string summary, std::vector<std::string> warnings) {
  const nav::Calibration& calibration = run.calibration;
  Report report{.title = fmt::format("{}: antenna maps", run.spacecraft),
                .subtitle = span_text({run.days.front().span.first, run.days.back().span.last}),
                .headline = fmt::format("Maps in {} of the receiver's antenna and of {}, from {} of {}.", run.frame,
                                        counted(calibration.transmitters.size(), "transmitter"), run.days_used(),
                                        counted(run.days.size(), "day")),
                .worries = std::move(warnings),
                .summary = std::move(summary)};
  Section days{"Days",
               {judge_gain(report, run, "Phase residuals", &nav::ResidualSizes::phase_m),
                judge_gain(report, run, "Code residuals", &nav::ResidualSizes::code_m)}};
  report.figures.push_back({"Phase parameters that the data decided",
                            fmt::format("{:.0f} of {}", calibration.phase_decided, calibration.phase_parameters)});
  report.judge("Days used", fmt::format("{} of {}", run.days_used(), run.days.size()), run.days_used() < 7,
               "maps from under a week lack detail, and take up errors of those days; give more days");

  Table left_out{{"Days left out"}, {"day", "why"}};
  for (const CalibrationDay& day : run.days) {
    if (!day.failure.empty()) left_out.rows.push_back({span_text(day.span), day.failure});
  }
  days.cards.emplace_back(std::move(left_out));
  Section receiver = receiver_maps(calibration);
  receiver.cards.emplace_back(map_table(calibration));
  report.sections = {std::move(receiver), transmitter_patterns(calibration), std::move(days)};
  return report;
}

}  // namespace perigee::apps::report
