#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/sample_output.hpp"
#include "apps/simulation.hpp"

namespace perigee::apps {

void run_simulate(Arguments arguments) {
  std::string scenario_file;
  std::filesystem::path folder;
  Flags flags("simulate", "Turns a scenario into a recording with known truth.",
              "perigee simulate data/scenarios/ground.toml -o recording");
  flags.argument("SCENARIO", scenario_file, "A TOML file");
  flags.text("-o,--output", "DIR", folder, "The folder for the recording");
  if (!flags.parse(arguments)) return;

  Terminal terminal;
  const sim::Truth truth(sim::read_scenario(scenario_file), terminal);
  const std::string summary = simulate_into_folder(truth, scenario_file, folder, terminal);
  if (flags.json()) return fmt::print("{}", summary);
  fmt::print("{}: {:g} s with {} signals in view at the start\n", recording_path(truth.scenario(), folder).string(),
             truth.scenario().duration_s, truth.in_view(truth.scenario().start).size());
}

}  // namespace perigee::apps
