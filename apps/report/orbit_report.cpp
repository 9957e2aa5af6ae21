#include "apps/report/orbit_report.hpp"

#include <fmt/core.h>

#include "apps/report/orbit_fit.hpp"
#include "apps/report/positions.hpp"
#include "apps/report/words.hpp"
#include "nav/pod/combined_residuals.hpp"

namespace perigee::apps::report {
namespace {

using Step = nav::Position<nav::Itrf>;

/// Where an epoch's phases alone would move the spacecraft, with a clock of their own and the ambiguities as they are.
std::optional<Step> kinematic_step(const nav::ReducedEpoch& epoch, const nav::FittedEpoch& fitted) {
  using Way = nav::Direction<nav::Itrf>;
  int count = 0;
  double weights = 0;
  double residuals_m = 0;
  Way ways;
  Way right;
  std::array<Way, 3> normal;
  const auto add = [&](const Way& way, double residual_m, double weight) {
    right = right + weight * residual_m * way;
    normal = {normal[0] + weight * way.x * way, normal[1] + weight * way.y * way, normal[2] + weight * way.z * way};
  };
  nav::for_each_combined_residual(epoch, fitted, [&](const nav::ReducedSatellite& satellite, const auto& own) {
    if (!own.phase_m) return;
    const double sigma_m = satellite.signals[0].phase->sigma_m;
    const double weight = 1 / (sigma_m * sigma_m);
    add(satellite.line_of_sight, *own.phase_m, weight);
    ++count;
    weights += weight;
    residuals_m += weight * *own.phase_m;
    ways = ways + weight * satellite.line_of_sight;
  });
  if (count < 5) return std::nullopt;
  add(1 / weights * ways, residuals_m / weights, -weights);  // eliminates the clock
  const auto& [a, b, c] = normal;
  // A step towards a satellite shortens its range.
  return nav::in_unit<nav::Metres>(-1 / dot(a, cross(b, c)) *
                                   (right.x * cross(b, c) + right.y * cross(c, a) + right.z * cross(a, b)));
}

/// Against whatever the run has.
void add_differences(Report& report, Section& section, const OrbitRun& run) {
  const nav::OrbitSolution& solution = run.solution;
  Components differences_m(orbital_names, solution.rows.front().time, run.settings.interval);
  if (!solution.fixes.empty()) {
    for (std::size_t i = 0; i < solution.fixes.size(); ++i)
      differences_m.add(solution.rows[i].time, solution.fixes[i].residual_m);
    differences_m.add_as_differences(section, "The given positions less the orbit", "");
    report.figures.push_back({"Fit to the positions, 3D RMS", length_text(differences_m.rms_3d_m())});
    return;
  }
  if (run.filter) return;
  const bool geometric = run.settings.is_geometric();
  for (const nav::SolutionRow& row : solution.rows) {
    if (row.weak) continue;
    const auto epoch = static_cast<std::size_t>(std::lround((row.time - solution.arc.start) / solution.arc.interval));
    const nav::FittedEpoch& fitted = solution.adjustment.epochs.at(epoch);
    if (const auto step = geometric ? fitted.step : kinematic_step(solution.arc.epochs[epoch], fitted))
      differences_m.add(row.time, orbital_parts(*step, row));
  }
  differences_m.add_as_differences(
      section, geometric ? "The positions less a smooth orbit" : "Kinematic points less the orbit",
      geometric
          ? "That orbit was fitted to the positions of an earlier pass, so slow differences may be its own."
          : "Each is where that epoch's phases put the spacecraft, with the orbit's ambiguities. Errors that they "
            "share do not show.",
      Style::dots);
}

void add_track(Section& section, std::span<const nav::SolutionRow> rows, Seconds interval) {
  // A ground track has no use for more.
  const auto stride = std::max<std::size_t>(rows.size() / Cloud::max_points, 1);
  GroundTrack track(rows.front().time, static_cast<double>(stride) * interval);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const nav::SolutionRow& row = rows[i];
    if (!row.weak && i % stride != 0) continue;
    const std::string_view status = row.satellites ? name_of(row.status) : "";
    track.add(row.time, nav::to_geodetic(row.position), row.weak ? "weak" : status,
              row.weak         ? "bad"
              : status.empty() ? "accent"
                               : status);
  }
  section.cards.insert(section.cards.end(), {track.map(), track.height(Width::half)});
}

void judge_quality(Report& report, Section& section, const nav::OrbitSolution& solution, Seconds interval) {
  Quality quality(solution.rows.front().time, interval, true);
  for (const nav::SolutionRow& row : solution.rows) quality.add(row);
  report.figures.push_back({"Median formal σ, 3D", length_text(median_sigma_3d_m(solution.rows))});
  judge_epochs(report, solution, interval);
  section.cards.insert(section.cards.end(), {quality.sigmas(Width::half), quality.satellites(Width::half)});
}

void add_observations(Report& report, const nav::OrbitSolution& solution, const nav::onboard::Record* filter,
                      Seconds interval) {
  report.sections.push_back(judge_ambiguities(report, solution));
  for (Section& section : judge_residuals(report, solution, filter, interval))
    report.sections.push_back(std::move(section));
}

}  // namespace

Report of_orbit(const OrbitRun& run, std::string summary, std::vector<std::string> warnings) {
  const nav::OrbitSolution& solution = run.solution;
  const nav::TimeSpan span{solution.rows.front().time, solution.rows.back().time};
  const Seconds interval = run.settings.interval;
  Report report{
      .title = fmt::format("{}: {} orbit", run.spacecraft.name, run.method_name()),
      .subtitle = span_text(span),
      .headline = fmt::format("{} of orbit in {}, every {:g} s, {}. Only a reference can show its true error.",
                              duration_text((span.last - span.first + interval).count()), run.frame, interval.count(),
                              !solution.fixes.empty() ? "fitted to given positions"
                              : run.filter            ? "forward only, from broadcast ephemerides"
                              : solution.fixing       ? "with integer ambiguities"
                                                      : "without integer ambiguities"),
      .worries = std::move(warnings),
      .summary = std::move(summary)};
  Section orbit{"Orbit"};
  add_differences(report, orbit, run);
  add_track(orbit, solution.rows, interval);
  judge_quality(report, orbit, solution, interval);
  const auto is_zero = [](const auto& push) { return push.acceleration_mps2 == nav::Rac{}; };
  if (!run.settings.is_geometric() && !std::ranges::all_of(solution.forces.pushes, is_zero)) {
    orbit.cards.emplace_back(accelerations(
        solution, {"Empirical accelerations", Width::full, "What the force model lacked. Manoeuvres are left out."}));
  }
  report.sections.push_back(std::move(orbit));
  add_observations(report, solution, run.filter ? &*run.filter : nullptr, interval);
  return report;
}

Report of_baseline(const BaselineRun& run, std::string summary, std::vector<std::string> warnings) {
  const nav::OrbitSolution& solution = run.solution.second;
  const nav::TimeSpan span{solution.rows.front().time, solution.rows.back().time};
  const Seconds interval = solution.arc.interval;
  Trace lengths_m(interval.count());
  Tally length_m;
  Components shifts_m(orbital_names, span.first, interval);
  const std::vector<nav::SolutionRow>& alone = run.orbits[1].solution.rows;
  for (std::size_t i = 0; i < run.solution.first_rows.size(); ++i) {
    const nav::SolutionRow& row = solution.rows[i];
    if (row.weak) continue;
    const double apart_m = norm(row.position - run.solution.first_rows[i].position);
    lengths_m.add((row.time - span.first).count(), apart_m);
    length_m.add(apart_m);
    const auto own = std::ranges::lower_bound(alone, row.time, {}, &nav::SolutionRow::time);
    if (own != alone.end() && own->time == row.time && !own->weak)
      shifts_m.add(row.time, orbital_parts(row.position - own->position, row));
  }

  Report report{
      .title = fmt::format("{} to {}: {} baseline", run.names[0], run.names[1], run.orbits[0].method_name()),
      .subtitle = span_text(span),
      .headline = fmt::format("{} of a baseline of {} to {}, {} integer ambiguities.",
                              duration_text((span.last - span.first + interval).count()), length_text(length_m.low()),
                              length_text(length_m.high()), solution.fixing ? "with" : "without"),
      .worries = std::move(warnings),
      .summary = std::move(summary)};
  Section baseline{"Baseline"};
  shifts_m.add_as_differences(baseline, "The baseline less that of the two orbits alone",
                              "What differencing the observations changed.");
  baseline.cards.emplace_back(
      Plot{{"Length", Width::half}, time_axis(span), {.unit = "m"}, {{"", lengths_m.points()}}});
  baseline.cards.emplace_back(run.orbits[0].settings.is_geometric()
                                  ? Plot{}
                                  : accelerations(solution, {"The second's empirical accelerations", Width::half}));
  judge_quality(report, baseline, solution, interval);
  report.sections.push_back(std::move(baseline));
  add_observations(report, solution, nullptr, interval);
  return report;
}

}  // namespace perigee::apps::report
