#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/json.hpp"
#include "apps/orbit_files.hpp"
#include "apps/output_folder.hpp"
#include "apps/reception_summary.hpp"
#include "apps/report/demo_report.hpp"
#include "apps/sample_output.hpp"
#include "apps/simulation.hpp"
#include "nav/formats/solution_reader.hpp"

namespace perigee::embedded {
extern const std::string_view demo_scenario;
}

namespace perigee::apps {
namespace {

namespace fs = std::filesystem;

Reception receive(const sim::Scenario& scenario, const fs::path& recording, const fs::path& folder, Console& console) {
  ReceiveRequest request{.input = {.samples = {recording_path(scenario, recording)},
                                   .search = {.dynamics = sdr::Dynamics::orbit, .signals_named = true}},
                         .folder = folder};
  for (const SignalId id : scenario.signals) request.input.signals.push_back(&dsp::signal_of(id));
  Reception reception = receive_into_folder(request, console);
  reception.require_success();
  return reception;
}

OrbitRun determine_orbit(const fs::path& recording, const fs::path& folder, Console& console) {
  OrbitRequest request{.files = {folder / "observations.rnx"}, .interval = Seconds{1}};
  for (const auto& product : fs::directory_iterator(recording / "products")) request.files.push_back(product.path());
  std::ranges::sort(request.files);
  OrbitRun run = run_orbit_determination(request, console);
  console.clear_progress();
  write_orbit_sp3(folder / "orbit.sp3", run);
  return run;
}

double rms_error_m(const OrbitRun& run, const sim::Truth& truth) {
  double squares_m2 = 0;
  for (const auto& row : run.solution.rows)
    squares_m2 += std::pow(norm(row.position - truth.receiver(row.time).position), 2);
  return std::sqrt(squares_m2 / static_cast<double>(run.solution.rows.size()));
}

}  // namespace

void run_demo(Arguments arguments, Console& console) {
  fs::path folder = "perigee-demo";
  Flags flags("demo",
              "Simulates samples in low orbit, receives them, determines the orbit, and compares it with the truth.",
              "perigee demo");
  flags.text("-o,--output", "DIR", folder, "The folder for the results (default perigee-demo)");
  if (!flags.parse(arguments, console)) return;

  const fs::path recording = folder / "recording";
  prepare_output_folder(folder, {"orbit.sp3", "report.html"}, {});
  const sim::Truth truth(sim::parse_scenario(embedded::demo_scenario, "built-in"), console);
  console.note(fmt::format("simulating {:g} s of GPS on two bands in low orbit into {}", truth.scenario().duration_s,
                           recording.string()));
  simulate_into_folder(truth, "built-in", recording, console);
  const Reception reception = receive(truth.scenario(), recording, folder, console);
  const OrbitRun orbit = determine_orbit(recording, folder, console);
  const double orbit_error_m = rms_error_m(orbit, truth);
  report::write(folder, report::of_demo(reception.report, nav::read_solution_csv(folder / "solution.csv"), orbit, truth,
                                        console.warnings()));

  const nav::PointSolution& fix = *reception.summary.tally.last_fix;
  const nav::Position<nav::Itrf> true_position = truth.receiver(fix.time).position;
  const nav::Enu error_m = nav::LocalFrame(nav::to_geodetic(true_position)).to_enu(fix.position - true_position);
  const double horizontal_m = std::hypot(error_m.east, error_m.north);
  if (flags.json()) {
    Json result = Json::parse(reception.json);
    result["horizontal_error_m"] = rounded(horizontal_m, 3);
    result["vertical_error_m"] = rounded(error_m.up, 3);
    result["orbit_error_m"] = rounded(orbit_error_m, 4);
    return console.print("{}", to_text(result));
  }
  console.print(
      "{}error against the truth:\n  the receiver's last fix  {:.2f} m horizontally, {:.2f} m vertically\n"
      "  the precise orbit        {:.2f} m RMS in 3D\nresults are in {}; open report.html there in a browser\n",
      summary_text(reception), horizontal_m, error_m.up, orbit_error_m, folder.string());
}

}  // namespace perigee::apps
