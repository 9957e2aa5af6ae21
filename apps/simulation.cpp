#include "apps/simulation.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <fstream>
#include <mutex>

#include "apps/output_folder.hpp"
#include "apps/report/simulation_report.hpp"
#include "apps/simulation_summary.hpp"
#include "core/error.hpp"
#include "core/version.hpp"
#include "nav/formats/output_file.hpp"
#include "sim/output/products.hpp"
#include "sim/output/receiver_files.hpp"

namespace perigee::apps {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// Each of several receivers has a folder of its own.
Paths receiver_folders(const sim::Scenario& scenario, const std::filesystem::path& folder) {
  if (scenario.formation.empty() && !scenario.walker) return {folder};
  Paths folders;
  for (const std::string& name : scenario.receiver_names()) folders.push_back(folder / name);
  return folders;
}

void require_space(const sim::Truth& truth, const std::filesystem::path& folder, Console& console) {
  // On one core of a 2 GHz server.
  constexpr double bytes_per_s = 20e6;
  const auto receivers = static_cast<double>(truth.scenario().receiver_names().size());
  const double bytes = sim::product_bytes(truth) + receivers * sim::receiver_file_bytes(truth);
  std::error_code unknown;
  const auto available = static_cast<double>(std::filesystem::space(folder, unknown).available);
  if (!unknown && available < bytes) {
    throw DataError(
        fmt::format("{}: the observations, truth and products need about {:.0f} MB and only {:.0f} MB are free; "
                    "shorten the scenario, lengthen observations.interval_s, or choose another folder",
                    folder.string(), bytes / 1e6, available / 1e6));
  }
  if (bytes > 10 * bytes_per_s) {
    console.note(fmt::format("the observations, truth and products will take about {:.0f} MB, and {:.0f} s of one core",
                             bytes / 1e6, bytes / bytes_per_s));
  }
}

/// Results of a receiver that has a folder of its own. A folder with a summary is another run's.
bool is_receiver_folder(const std::filesystem::path& folder) {
  std::error_code unknown;
  return !std::filesystem::is_symlink(folder, unknown) && std::filesystem::exists(folder / "truth.csv", unknown) &&
         !std::filesystem::exists(folder / "summary.json", unknown);
}

/// Those that the summary of an earlier run names, but for one from which this run reads.
Paths earlier_receiver_folders(const std::filesystem::path& folder, const Paths& inputs) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(folder / "summary.json", unknown)) return {};
  // A lone receiver had no folder.
  if (std::filesystem::exists(folder / "truth.csv", unknown)) return {};
  const Json summary = Json::parse(std::ifstream(folder / "summary.json"), nullptr, false);
  if (!summary.contains("receivers")) return {};
  Paths folders;
  for (const Json& row : summary["receivers"]) {
    if (!row.contains("name") || !row["name"].is_string()) continue;
    const auto name = row["name"].get<std::string>();
    const auto lies_in_it = [&](const std::filesystem::path& input) {
      return std::filesystem::equivalent(std::filesystem::canonical(input, unknown).parent_path(), folder / name,
                                         unknown);
    };
    const bool plain = name.find_first_of("./") == std::string::npos;
    if (plain && is_receiver_folder(folder / name) && std::ranges::none_of(inputs, lies_in_it))
      folders.push_back(folder / name);
  }
  return folders;
}

void warn_of_leftovers(const std::filesystem::path& folder, Console& console) {
  Paths left;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder, unreadable)) {
    if (is_receiver_folder(entry.path())) left.push_back(entry.path());
  }
  if (left.empty()) return;
  console.warn(fmt::format(
      "{}{}: results of an earlier run, which do not go with the new products; move or remove them",
      std::ranges::min(left).string(), left.size() > 1 ? fmt::format(" and {} more", left.size() - 1) : ""));
}

/// Nothing of an earlier run may be left to be taken for this one's.
void prepare_folders(const sim::Truth& truth, const std::filesystem::path& folder, const Paths& inputs,
                     Console& console, SampleRoute route) {
  if (route == SampleRoute::pipe && truth.scenario().receiver_names().size() > 1)
    throw UsageError("--pipe: a pipe takes one receiver, and the scenario has several; leave the flag out");
  const auto clear = [&](const std::filesystem::path& own, auto... more) {
    prepare_output_folder(own,
                          {"observations.rnx", "truth.csv", "truth.sp3", "truth-paths.csv", "truth-events.csv",
                           "truth-antennas.map", "attitude.csv", more...},
                          inputs);
  };
  const Paths earlier = earlier_receiver_folders(folder, inputs);
  clear(folder, "navigation.rnx", "summary.json", "report.html", "products/orbits.sp3", "products/clocks.clk",
        "products/biases.bia", "products/antennas.atx", "products/earth.erp", "products/spacecraft.toml",
        "products/attitude.csv");
  std::error_code unreadable;
  for (int day = 2; std::filesystem::is_regular_file(sim::navigation_path(folder, day), unreadable); ++day)
    prepare_output_folder(folder, {sim::navigation_path({}, day).c_str()}, inputs);
  prepare_recording({}, folder, inputs);
  for (const std::filesystem::path& own : earlier) {
    clear(own);
    prepare_recording({}, own, inputs);
    // It stays if anything else is in it.
    std::filesystem::remove(own, unreadable);
  }
  require_space(truth, folder, console);
  nav::create_output_folder(folder / "products");
  for (const std::filesystem::path& own : receiver_folders(truth.scenario(), folder)) {
    clear(own);
    prepare_recording(truth.scenario(), own, inputs, route);
  }
  warn_of_leftovers(folder, console);
}

/// The onlookers see the first.
std::vector<sim::ObservationTally> write_receivers(const sim::Truth& truth, const Paths& folders,
                                                   const sim::Onlookers& onlookers, Console& console) {
  const sim::Scenario& scenario = truth.scenario();
  std::mutex mutex;
  double done_s = 0;
  const auto advance = [&](double more_s) {
    const std::scoped_lock lock(mutex);
    done_s += more_s / static_cast<double>(folders.size());
    console.progress(done_s, scenario.duration_s, scenario.observations ? "observations" : "truth");
  };
  std::vector<sim::ObservationTally> tallies(folders.size());
  tbb::parallel_for(std::size_t{0}, folders.size(), [&](std::size_t i) {
    tallies[i] = sim::write_receiver_files(i == 0 && !scenario.walker ? truth : truth.of_receiver(i), folders[i],
                                           advance, i == 0 ? onlookers : sim::Onlookers{});
  });
  console.clear_progress();
  return tallies;
}

Json receivers_json(const sim::Scenario& scenario, std::span<const sim::ObservationTally> tallies, Console& console) {
  Json rows = Json::array();
  for (const std::string& name : scenario.receiver_names()) {
    const sim::ObservationTally& tally = tallies[rows.size()];
    rows.push_back({{"name", name},
                    {"epochs", tally.epochs},
                    {"observations", tally.observations},
                    {"slips", tally.slips},
                    {"outliers", tally.outliers}});
    if (scenario.observations && tally.epochs == 0) {
      console.warn(fmt::format(
          "{} tracks no satellite at any epoch; check its antenna's direction, elevation_mask_deg and min_cn0_dbhz",
          name));
    }
  }
  return rows;
}

}  // namespace

std::string simulate_into_folder(const sim::Truth& truth, const std::string& scenario_name,
                                 const std::filesystem::path& folder, Console& console, SampleRoute route) {
  const sim::Scenario& scenario = truth.scenario();
  Paths inputs = scenario.input_files();
  inputs.emplace_back(scenario_name);
  prepare_folders(truth, folder, inputs, console, route);

  const Paths folders = receiver_folders(scenario, folder);
  sim::write_navigation(truth, folder, console);
  sim::write_products(truth, folder / "products");
  report::SimulationLog log(scenario);
  const auto tallies = write_receivers(truth, folders, log.onlookers(), console);
  const Json receivers = receivers_json(scenario, tallies, console);
  if (scenario.attitude_file)
    std::filesystem::copy_file(folders.front() / "attitude.csv", folder / "products" / "attitude.csv");
  for (std::size_t i = 0; i < folders.size() && !scenario.bands.empty(); ++i)
    write_recording(i == 0 ? truth : truth.of_receiver(i), folders[i], console, route);

  std::string summary = to_text({{"format_version", summary_version},
                                 {"version", version()},
                                 {"command", "simulate"},
                                 {"input", {{"scenario", scenario_name}}},
                                 {"settings", settings_json(scenario)},
                                 {"samples", sample_counts_json(scenario)},
                                 {"receivers", receivers},
                                 {"satellites", sky_json(truth)},
                                 {"warnings", console.warnings()}});
  nav::write_whole_file(folder / "summary.json", summary);
  const bool recorded = !scenario.bands.empty() && route == SampleRoute::files;
  report::write(folder, log.report(truth, tallies,
                                   recorded ? std::optional(recording_path(scenario, folders.front())) : std::nullopt,
                                   summary, console.warnings()));
  return summary;
}

std::string simulation_text(const sim::Truth& truth, const std::filesystem::path& folder, const std::string& summary) {
  const sim::Scenario& scenario = truth.scenario();
  const Json figures = Json::parse(summary);
  const Paths folders = receiver_folders(scenario, folder);
  std::string text;
  for (std::size_t i = 0; i < folders.size(); ++i) {
    const Json& row = figures["receivers"][i];
    if (scenario.observations) {
      text += fmt::format("{}: {} epochs with {} observations, {} slips and {} outliers\n",
                          (folders[i] / "observations.rnx").string(), row["epochs"].dump(), row["observations"].dump(),
                          row["slips"].dump(), row["outliers"].dump());
    }
    if (scenario.bands.empty()) continue;
    text +=
        fmt::format("{}: {:g} s with {} signals in view at the start\n", recording_path(scenario, folders[i]).string(),
                    scenario.duration_s, truth.of_receiver(i).in_view(scenario.start).size());
  }
  return text;
}

}  // namespace perigee::apps
