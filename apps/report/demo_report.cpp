#include "apps/report/demo_report.hpp"

#include <fmt/core.h>

#include "apps/report/components.hpp"
#include "apps/report/orbit_report.hpp"
#include "apps/report/words.hpp"
#include "nav/products/usual_step.hpp"

namespace perigee::apps::report {
namespace {

Components errors_of(std::span<const nav::SolutionRow> rows, const sim::Truth& truth) {
  Components errors_m(orbital_names, rows.front().time, nav::usual_step(rows));
  for (const nav::SolutionRow& row : rows) {
    const auto [position, velocity] = truth.receiver(row.time);
    errors_m.add(row.time, orbital_parts(row.position - position, {.position = position, .velocity = velocity}));
  }
  return errors_m;
}

}  // namespace

Report of_demo(Report reception, std::span<const nav::SolutionRow> fixes, const OrbitRun& orbit,
               const sim::Truth& truth, std::vector<std::string> warnings) {
  const sim::Scenario& scenario = truth.scenario();
  const Components orbit_errors_m = errors_of(orbit.solution.rows, truth);
  const Components fix_errors_m = errors_of(fixes, truth);
  Report report = of_orbit(orbit, std::move(reception.summary), std::move(warnings));
  report.title = "Demo: from samples to an orbit";
  report.headline = fmt::format("{} of simulated samples in low orbit gave an orbit that is {} from the truth.",
                                duration_text(scenario.duration_s), length_text(orbit_errors_m.rms_3d_m()));
  report.figures.insert(report.figures.begin(), {{"Orbit's error, 3D RMS", length_text(orbit_errors_m.rms_3d_m())},
                                                 {"Receiver's own fixes", length_text(fix_errors_m.rms_3d_m())}});
  Section errors{"Against the truth"};
  orbit_errors_m.add_as_differences(errors, "The precise orbit", "From the observations and precise products.");
  fix_errors_m.add_as_differences(errors, "The receiver's own fixes",
                                  "From broadcast ephemerides, as the samples came.");
  std::erase_if(reception.sections, [](const Section& section) { return section.title == "Positions"; });
  reception.sections.insert(reception.sections.begin(), std::move(errors));
  report.sections.insert(report.sections.begin(), reception.sections.begin(), reception.sections.end());
  return report;
}

}  // namespace perigee::apps::report
