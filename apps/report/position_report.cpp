#include "apps/report/position_report.hpp"

#include <fmt/core.h>

#include "apps/report/filter_log.hpp"
#include "apps/report/positions.hpp"
#include "apps/report/words.hpp"

namespace perigee::apps::report {
namespace {

/// The forward pass of a static run, less its final position.
struct Convergence {
  Convergence(const FilterLog& log, const nav::Position<nav::Itrf>& last, double bound_m)
      : offsets_m(horizon_names, log.start, log.interval) {
    const nav::LocalFrame horizon(nav::to_geodetic(last));
    for (const auto& [time, position] : log.positions) {
      const nav::Enu offset_m = horizon.to_enu(position - last);
      offsets_m.add(time, parts_of(offset_m));
      if (norm(position - last) > bound_m) {
        settled_s.reset();
      } else if (!settled_s) {
        settled_s = std::max((time - log.start).count(), 0.0);
      }
    }
  }

  Components offsets_m;
  /// From when on it stays within the bound.
  std::optional<double> settled_s;
};

std::string method_of(const nav::PositioningSettings& settings) {
  constexpr std::array modes{"point positioning", "PPP", "RTK"};
  return fmt::format("{} {}", settings.kinematic ? "kinematic" : "static",
                     modes.at(static_cast<std::size_t>(settings.mode)));
}

void judge_sigmas(Report& report, const PositioningRun& run, std::string name, const Triple& sigmas_m) {
  const double level_m = std::hypot(sigmas_m[0], sigmas_m[1]);
  const double usual_m = run.settings.uses_phase() ? 0.1 : 10;
  report.judge(
      std::move(name), fmt::format("{} / {}", length_text(level_m), length_text(sigmas_m[2])), level_m > usual_m,
      fmt::format("the horizontal sigma is {}, which is poor for {}", length_text(level_m), method_of(run.settings)));
}

void judge_observations(Report& report, const PositioningRun& run) {
  const auto& rows = run.result.rows;
  if (run.settings.fix_ambiguities) {
    const auto count =
        static_cast<double>(std::ranges::count(rows, nav::SolutionStatus::fixed, &nav::SolutionRow::status));
    const auto all = static_cast<double>(rows.size());
    const bool settled = !run.settings.kinematic && rows.back().status == nav::SolutionStatus::fixed;
    report.judge("Epochs fixed", share_text(count, all), count < 0.8 * all && !settled,
                 fmt::format("{} of the epochs have only float ambiguities, and are less accurate",
                             share_text(all - count, all)));
  }
  if (run.settings.uses_phase()) report.figures.push_back({"Phase residuals", length_text(run.log->phases.rms_m())});
  report.figures.push_back({"Code residuals", length_text(run.log->codes.rms_m())});
  if (run.base_position)
    report.figures.push_back({"Baseline", length_text(norm(rows.back().position - *run.base_position))});
}

Section static_position(Report& report, const PositioningRun& run) {
  const nav::SolutionRow& last = run.result.rows.back();
  const nav::Enu sigmas_m = last.covariance->sigmas_m(nav::LocalFrame(nav::to_geodetic(last.position)));
  report.headline = fmt::format(
      "The marker is at {} ({}). It is from {}, and only a reference can show its true error.",
      place_text(last.position, sigmas_m.up), name_of(last.status), counted(run.result.rows.size(), "epoch"));
  judge_sigmas(report, run, "Formal σ, horizontal / up", parts_of(sigmas_m));

  const double bound_m = run.settings.uses_phase() ? 0.1 : 1;
  const Convergence convergence(*run.log, last.position, bound_m);
  const auto& settled_s = convergence.settled_s;
  const double length_s = (last.time - run.log->start).count();
  report.judge(fmt::format("Within {:g} m after", bound_m), settled_s ? duration_text(*settled_s) : "never",
               last.status != nav::SolutionStatus::fixed && (!settled_s || *settled_s > length_s / 2),
               "the position was still settling in the second half of the run; give more observations");
  Table table{{"Earth-fixed", Width::third}, {"", "metres"}};
  table.rows = {{"x", fixed(last.position.x, 4)},      {"y", fixed(last.position.y, 4)},
                {"z", fixed(last.position.z, 4)},      {"σ east", fixed(sigmas_m.east, 4)},
                {"σ north", fixed(sigmas_m.north, 4)}, {"σ up", fixed(sigmas_m.up, 4)}};
  return {"Position",
          {convergence.offsets_m.plot(
               {"Convergence", Width::most, "The float position from the observations so far, less the final one."}),
           std::move(table)}};
}

Section kinematic_positions(Report& report, const PositioningRun& run, const Quality& quality) {
  const auto& rows = run.result.rows;
  Positions positions(rows.front(), run.log->interval);
  for (const nav::SolutionRow& row : rows) positions.add(row);
  const auto& [east, north, up] = quality.sigmas_m().tallies();
  report.headline = fmt::format("{} have a position. The last is at {} ({}).", counted(rows.size(), "epoch"),
                                place_text(rows.back().position, up.least), name_of(rows.back().status));
  judge_sigmas(report, run, "Mean formal σ, horizontal / up", {east.mean(), north.mean(), up.mean()});
  if (const auto scatter_m = positions.scatter_m()) {
    const auto [east_m, north_m, up_m] = *scatter_m;
    report.figures.push_back({"Scatter, horizontal / up",
                              fmt::format("{} / {}", length_text(std::hypot(east_m, north_m)), length_text(up_m))});
  }
  Section section{"Positions"};
  positions.add_cards(section);
  return section;
}

}  // namespace

Report of_positioning(const PositioningRun& run, std::string summary, std::vector<std::string> warnings) {
  const auto& rows = run.result.rows;
  const nav::PositioningSettings& settings = run.settings;
  const FilterLog& log = *run.log;
  Report report{.title = fmt::format("{}: {}", run.marker, method_of(settings)),
                .subtitle = span_text({rows.front().time, rows.back().time}),
                .worries = std::move(warnings),
                .summary = std::move(summary)};
  Quality quality(rows.front().time, log.interval, false);
  for (const nav::SolutionRow& row : rows) quality.add(row);
  Section positions = settings.kinematic ? kinematic_positions(report, run, quality) : static_position(report, run);
  judge_observations(report, run);

  // Smoothing gives each row of a static run the same sigmas and status.
  const bool rows_differ = settings.kinematic || settings.forward_only;
  if (rows_differ) positions.cards.emplace_back(quality.sigmas(Width::half));
  positions.cards.emplace_back(quality.zenith_delay(Width::half));
  Section sky{"Satellites and ambiguities", {quality.satellites(Width::most), log.sky.card(Width::third)}};
  if (rows_differ && settings.fix_ambiguities) sky.cards.emplace_back(quality.status());

  const Axis time = time_axis({log.start, rows.back().time});
  const std::string note = fmt::format("Of the first band{}, in the forward pass, without those that were rejected.",
                                       run.base_position ? ", rover less base" : "");
  report.sections = {std::move(positions), std::move(sky), log.phases.section("Phase residuals", note, time),
                     log.codes.section("Code residuals", note, time)};
  return report;
}

}  // namespace perigee::apps::report
