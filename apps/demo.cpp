#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/json.hpp"
#include "apps/reception_summary.hpp"
#include "apps/sample_output.hpp"
#include "apps/simulation.hpp"

namespace perigee::embedded {
extern const std::string_view ground_scenario;
}

namespace perigee::apps {

void run_demo(Arguments arguments) {
  std::filesystem::path folder = "perigee-demo";
  Flags flags("demo", "Simulates a recording, receives it, and compares the position with the truth.", "perigee demo");
  flags.text("-o,--output", "DIR", folder, "The folder for the results (default perigee-demo)");
  if (!flags.parse(arguments)) return;

  Terminal terminal;
  const std::filesystem::path recording = folder / "recording";
  const sim::Truth truth(sim::parse_scenario(embedded::ground_scenario, "built-in"), terminal);
  terminal.note(
      fmt::format("simulating {:g} s of GPS and Galileo into {}", truth.scenario().duration_s, recording.string()));
  simulate_into_folder(truth, "built-in", recording, terminal);

  const Reception reception = receive_into_folder(
      {.input = {.samples = {recording_path(truth.scenario(), recording)}}, .folder = folder}, terminal);
  reception.require_success();

  const nav::PointSolution& fix = *reception.summary.tally.last_fix;
  const nav::Position<nav::Itrf> true_position = truth.receiver(fix.time).position;
  const nav::Enu error_m = nav::LocalFrame(nav::to_geodetic(true_position)).to_enu(fix.position - true_position);
  const double horizontal_m = std::hypot(error_m.east, error_m.north);
  if (flags.json()) {
    Json result = Json::parse(reception.json);
    result["horizontal_error_m"] = rounded(horizontal_m, 3);
    result["vertical_error_m"] = rounded(error_m.up, 3);
    return fmt::print("{}", to_text(result));
  }
  fmt::print("{}error against the truth: {:.2f} m horizontally, {:.2f} m vertically\nresults are in {}\n",
             summary_text(reception.summary), horizontal_m, error_m.up, folder.string());
}

}  // namespace perigee::apps
