#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/simulation.hpp"
#include "core/error.hpp"

namespace perigee::apps {

void run_simulate(Arguments arguments, Console& console) {
  std::string scenario_file;
  std::filesystem::path folder;
  bool to_pipe = false;
  Flags flags("simulate", "Turns a scenario into observations or samples with known truth.",
              "perigee simulate scenario.toml -o results");
  flags.argument("SCENARIO", scenario_file,
                 "A TOML file. There are examples in data/scenarios, or once installed in share/perigee/scenarios");
  flags.text("-o,--output", "DIR", folder, "The folder for the results");
  flags.toggle("--pipe", to_pipe, "Send the samples to standard output, for perigee receive -");
  if (!flags.parse(arguments, console)) return;
  if (to_pipe && flags.json()) throw UsageError("--json: with --pipe the output is samples; read summary.json instead");

  const sim::Truth truth(sim::read_scenario(scenario_file), console);
  const std::string summary =
      simulate_into_folder(truth, scenario_file, folder, console, to_pipe ? SampleRoute::pipe : SampleRoute::files);
  if (to_pipe) return;
  console.print("{}", flags.json() ? summary : simulation_text(truth, folder, summary));
}

}  // namespace perigee::apps
