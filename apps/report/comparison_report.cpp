#include "apps/report/comparison_report.hpp"

#include <fmt/format.h>

#include <map>

#include "apps/report/components.hpp"
#include "apps/report/words.hpp"
#include "nav/products/usual_step.hpp"

namespace perigee::apps::report {
namespace {

void add_rms_figures(Report& report, const Directions& names, const Triple& rms_m) {
  for (std::size_t i = 0; i < 3; ++i)
    report.figures.push_back({fmt::format("RMS {}", names[i]), length_text(rms_m[i])});
}

Section orbit_errors(Report& report, const SpacecraftReport& spacecraft) {
  const auto& [comparison, coverage] = spacecraft;
  Components errors_m(orbital_names, comparison.differences.front().time, comparison.interval);
  Components quick_m = errors_m;
  for (const nav::OrbitDifference& difference : comparison.differences) {
    errors_m.add(difference.time, difference.position_m);
    if (difference.high_pass_m) quick_m.add(difference.time, *difference.high_pass_m);
  }
  report.headline =
      fmt::format("The orbit is {} from the reference, as RMS in 3D over {}.",
                  length_text(comparison.position_m.rms_3d), counted(comparison.position_m.epochs, "epoch"));
  add_rms_figures(report, orbital_names, comparison.position_m.rms);
  report.figures.push_back({"Largest in 3D", length_text(comparison.position_m.max_3d)});
  const auto [covered, all] = std::pair<double, double>(coverage.covered, coverage.epochs);
  report.judge("Coverage", share_text(covered, all), covered < 0.95 * all,
               fmt::format("the solution lacks {} of the reference's epochs", share_text(all - covered, all)));

  Section section{"Errors"};
  errors_m.add_as_differences(section, "Solution less reference", "");
  quick_m.add_as_differences(section,
                             fmt::format("After a high-pass of {}", duration_text(nav::high_pass_length.count())),
                             "The noise from epoch to epoch.");
  return section;
}

Section ground_errors(Report& report, std::span<const nav::SolutionRow> rows, const nav::Reference& reference,
                      const nav::Comparison& comparison) {
  Components errors_m(horizon_names, comparison.span.first, nav::usual_step(rows));
  std::map<nav::SolutionStatus, Cloud> clouds_m;
  for (const nav::SolutionRow& row : rows) {
    const auto truth = reference(row.time);
    if (!truth) continue;
    const nav::Enu error_m = nav::LocalFrame(nav::to_geodetic(*truth)).to_enu(row.position - *truth);
    errors_m.add(row.time, parts_of(error_m));
    clouds_m[row.status].add({error_m.east, error_m.north});
  }
  report.headline = fmt::format("The solution is {} from the reference, as RMS in 3D over {}.",
                                length_text(errors_m.rms_3d_m()), counted(comparison.epochs, "epoch"));
  add_rms_figures(report, horizon_names, parts_of(comparison.rms_m));

  Section section{"Errors"};
  errors_m.add_as_differences(section, "Solution less reference", "");
  Plot plane{{"From above"}, {.label = "east", .unit = "m"}, {.label = "north", .unit = "m"}};
  plane.lines.reserve(clouds_m.size());
  for (const auto& [status, cloud] : clouds_m)
    plane.lines.push_back({std::string(name_of(status)), cloud.points(), Style::dots, std::string(name_of(status))});
  section.cards.emplace_back(Points{std::move(plane)});
  return section;
}

Section piece_differences(Report& report, const std::string& title, std::span<const PieceDifference> pairs) {
  if (pairs.empty()) return {};
  Table table{{"Each pair", Width::full, "RMS."},
              {"orbit", "less", "epochs", "radial", "along-track", "cross-track", "3D"}};
  Tally sizes_m;
  std::vector<const nav::OrbitDifference*> all;
  Seconds interval{0};
  for (const auto& [piece, less, comparison] : pairs) {
    const nav::OrbitStatistics& own = comparison.position_m;
    table.rows.push_back({piece->file, less->file, std::to_string(own.epochs), length_text(own.rms[0]),
                          length_text(own.rms[1]), length_text(own.rms[2]), length_text(own.rms_3d)});
    sizes_m.add(own.rms_3d);
    interval = std::max(interval, comparison.interval);
    for (const nav::OrbitDifference& difference : comparison.differences) all.push_back(&difference);
  }
  std::ranges::stable_sort(all, {}, &nav::OrbitDifference::time);
  Components differences_m(orbital_names, all.front()->time, interval);
  for (const nav::OrbitDifference* difference : all) differences_m.add(difference->time, difference->position_m);
  report.figures.push_back({fmt::format("{}, 3D RMS", title), length_text(sizes_m.rms())});
  return {title, {differences_m.plot({"Differences"}, Style::dots), std::move(table)}};
}

Section laser_residuals(Report& report, std::string_view kind, const nav::LaserCheck& check) {
  if (check.passes.empty()) return {};
  nav::TimeSpan span{check.passes.front().residuals.front().time, check.passes.front().residuals.front().time};
  struct Station {
    std::vector<Point> by_time;
    std::vector<Point> by_elevation;
    Tally residuals_m;
  };
  std::map<std::string, Station> stations;
  for (const auto& [pass, residuals] : check.passes) {
    Station& station = stations[fmt::format("{} {}", pass->station, pass->station_name)];
    for (const nav::LaserResidual& one : residuals) {
      span.last = std::max(span.last, one.time);
      station.by_time.push_back({(one.time - span.first).count(), one.residual_m});
      station.by_elevation.push_back({one.look.elevation_rad / radians_per_degree, one.residual_m});
      station.residuals_m.add(one.residual_m);
    }
  }
  Plot by_time{{"Observed less computed"}, time_axis(span), {.unit = "m"}};
  by_time.x.range.reset();
  Plot by_elevation{{"By elevation", Width::half}, {.label = "elevation", .unit = "°", .decimals = 1}, {.unit = "m"}};
  Table table{{"Stations", Width::half}, {"station", "points", "mean", "scatter", "RMS"}};
  Tally all_m;
  for (const auto& [name, station] : stations) {
    const Tally& own = station.residuals_m;
    by_time.lines.push_back({name, station.by_time, Style::dots});
    by_elevation.lines.push_back({name, station.by_elevation, Style::dots});
    table.rows.push_back(
        {name, fixed(own.count, 0), length_text(own.mean()), length_text(own.deviation()), length_text(own.rms())});
    all_m += own;
  }
  const std::string title = fmt::format("Laser ranges less the {} orbit", kind);
  report.judge(fmt::format("{}, RMS", title), length_text(all_m.rms()), all_m.count < 30,
               fmt::format("{:.0f} normal points are too few to judge an orbit by", all_m.count));
  if (!check.left_out.empty()) table.heading.note = fmt::format("Left out: {}.", left_out_text(check));
  return {title, {std::move(by_time), std::move(by_elevation), std::move(table)}};
}

}  // namespace

void add_comparison(Report& report, std::span<const nav::SolutionRow> rows, const nav::Reference& reference,
                    const nav::Comparison& comparison, const std::optional<SpacecraftReport>& spacecraft) {
  report.subtitle = span_text(comparison.span);
  report.sections.push_back(spacecraft ? orbit_errors(report, *spacecraft)
                                       : ground_errors(report, rows, reference, comparison));
  if (const std::size_t unmatched = rows.size() - comparison.epochs; 20 * unmatched > rows.size())
    report.worries.push_back(fmt::format("the reference lacks {} of the solution's {} epochs", unmatched, rows.size()));
  // Not every file has sigmas, and even a point position is better than this.
  constexpr double absurd_m = 30;
  if (std::hypot(comparison.rms_m.east, comparison.rms_m.north, comparison.rms_m.up) > absurd_m)
    report.worries.emplace_back(
        "the two are very far apart; check that they are of one receiver, frame and time scale");
  if (comparison.fixed > 0) {
    report.judge(fmt::format("Fixed, but over {:g} m off", nav::wrong_fix_m),
                 fmt::format("{} of {}", comparison.wrong_fixes, comparison.fixed), comparison.wrong_fixes > 0,
                 "some fixed epochs are far off: their integers are wrong, or the reference is");
  }
  if (const auto& ratios = comparison.error_over_sigma) {
    const double ratio = std::hypot(ratios->east, ratios->north, ratios->up) / std::sqrt(3.0);
    report.judge("Errors over formal σ", fixed(ratio, 1), ratio > 3,
                 "the solution's sigmas are far too small for these errors, unless those are the reference's");
  }
}

void add_checks(Report& report, std::span<const PieceDifference> overlaps, std::span<const PieceDifference> kinematic,
                const std::optional<LaserRun>& laser) {
  std::vector<std::string> means;
  if (!overlaps.empty()) means.push_back(counted(overlaps.size(), "overlap"));
  if (!kinematic.empty()) means.push_back(counted(kinematic.size(), "kinematic orbit"));
  if (laser) means.push_back(fmt::format("laser ranges to {}", laser->passes.front().target));
  report.headline = fmt::format("The orbits were held against {}.", fmt::join(means, " and "));
  if (!laser)
    report.worries.emplace_back("orbits from the same observations share errors, which only laser ranges would show");
  report.sections = {piece_differences(report, "Overlaps", overlaps),
                     piece_differences(report, "Kinematic less smooth", kinematic)};
  if (!laser) return;
  for (const auto& [kind, check] : laser->checks) report.sections.push_back(laser_residuals(report, kind, check));
}

}  // namespace perigee::apps::report
