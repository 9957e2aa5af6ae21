#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/simulation.hpp"

namespace perigee::apps {

void run_simulate(Arguments arguments) {
  std::string scenario_file;
  std::filesystem::path folder;
  Flags flags("simulate", "Turns a scenario into observations or samples with known truth.",
              "perigee simulate data/scenarios/ground.toml -o recording");
  flags.argument("SCENARIO", scenario_file, "A TOML file");
  flags.text("-o,--output", "DIR", folder, "The folder for the results");
  if (!flags.parse(arguments)) return;

  Terminal terminal;
  const sim::Truth truth(sim::read_scenario(scenario_file), terminal);
  const std::string summary = simulate_into_folder(truth, scenario_file, folder, terminal);
  fmt::print("{}", flags.json() ? summary : simulation_text(truth, folder, summary));
}

}  // namespace perigee::apps
