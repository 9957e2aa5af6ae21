#include <fmt/core.h>

#include "apps/baseline_run.hpp"
#include "apps/commands.hpp"
#include "apps/integer_summary.hpp"
#include "apps/observation_json.hpp"
#include "apps/orbit_files.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/failure.hpp"
#include "apps/report/orbit_report.hpp"
#include "core/statistics.hpp"
#include "core/version.hpp"
#include "nav/formats/output_file.hpp"
#include "nav/pod/integers/ambiguity_table.hpp"
#include "nav/pod/orbit_tables.hpp"

namespace perigee::apps {
namespace {

constexpr std::array<std::string_view, 2> places{"first", "second"};

void add_own_flags(Flags& flags, std::string_view place, BaselineRequest::Own& own) {
  flags.value(fmt::format("--{}", place), "FILE,...",
              "Its own files: observations, spacecraft, quaternions, manoeuvres", [&](const std::string& text) {
                for (std::size_t from = 0, to = 0; from < text.size(); from = to + 1) {
                  to = std::min(text.find(',', from), text.size());
                  own.files.push_back(text.substr(from, to - from));
                }
              });
  flags.text(fmt::format("--{}-spacecraft", place), "NAME_OR_FILE", own.spacecraft, "In place of --spacecraft");
  flags.value(fmt::format("--{}-antenna-offset", place), "X,Y,Z", "In place of --antenna-offset",
              [&](const std::string& text) { own.antenna_offset_m = to_antenna_offset_m(text); });
}

void add_flags(Flags& flags, BaselineRequest& request) {
  OrbitRequest& common = request.common;
  nav::OrbitSettings& settings = common.settings;
  flags.arguments("FILE", common.files,
                  "Both spacecraft's observations, and products and models, in any order. The baseline starts at the "
                  "one that comes first");
  flags.text("-o,--output", "DIR", common.folder, "The folder for the results");

  flags.group("Method");
  flags.choice("--method", {"reduced-dynamic", "kinematic"}, "Default: reduced-dynamic", [&](std::size_t i) {
    settings.method = i == 0 ? nav::OrbitMethod::reduced_dynamic : nav::OrbitMethod::kinematic;
  });
  flags.choice("--ambiguities", {"float", "fixed"}, "Default: fixed, as far as integers can be validated",
               [&](std::size_t i) { settings.fix_ambiguities = i == 1; });
  flags.number("--gravity-degree", "N", 2, 2190, "Default 120",
               [&](double value) { settings.gravitation.degree = static_cast<int>(value); });

  flags.group("Both spacecraft");
  add_spacecraft_flags(flags, common);
  flags.toggle("--exact-offset", common.exact_offset, "Do not let the forces refine the offsets");
  for (std::size_t k = 0; k < 2; ++k) {
    flags.group(fmt::format("The {} spacecraft", places[k]));
    add_own_flags(flags, places[k], request.own[k]);
  }

  flags.group("Selection");
  flags.number("--elevation-mask", "DEG", -30, 60, "Above each antenna's own horizon (default 0)",
               [&](double value) { settings.observations.elevation_mask_rad = value * radians_per_degree; });
  flags.number("--interval", "S", 0.01, 900, "Of the epochs (default: as for perigee orbit)",
               [&](double value) { common.interval = Seconds{value}; });
  common.selection.add_flags(flags);
}

struct Figures {
  explicit Figures(const nav::BaselineSolution& solution) {
    std::vector<double> lengths_m;
    std::vector<double> sigmas_m;
    for (std::size_t i = 0; i < solution.first_rows.size(); ++i) {
      const nav::SolutionRow& row = solution.second.rows[i];
      weak += row.weak;
      if (row.weak) continue;
      const auto apart = row.position - solution.first_rows[i].position;
      lengths_m.push_back(norm(apart));
      sigmas_m.push_back(row.covariance->sigma_along_m(direction_of(apart)));
    }
    length_m = median(std::move(lengths_m));
    sigma_m = median(std::move(sigmas_m));
  }

  int weak = 0;
  // Both are medians.
  double length_m = 0;
  double sigma_m = 0;
};

Json size_json(const std::optional<double>& size_m) { return size_m ? Json(rounded(*size_m, 5)) : Json(); }

Json spacecraft_json(const BaselineRequest& request, const BaselineRun& run, std::size_t k) {
  const OrbitRun& orbit = run.orbits[k];
  const auto& own_offset_m = request.own[k].antenna_offset_m;
  const nav::Rac& correction_m = (k == 0 ? orbit.solution : run.solution.second).offset_m;
  return {{"name", run.names[k]},
          {"spacecraft", orbit.spacecraft.name},
          {"files", files_json(orbit.files)},
          {"antenna_offset_m", or_null(own_offset_m ? own_offset_m : request.common.antenna_offset_m)},
          {"antenna_offset_correction_m",
           {{"radial", rounded(correction_m[0], 4)}, {"cross", rounded(correction_m[2], 4)}}},
          {"interval_s", orbit.settings.interval.count()},
          {"phase_rms_alone_m", size_json(residual_sizes(orbit.solution.arc, orbit.solution.adjustment).phase_m)}};
}

std::string summary_json(const BaselineRequest& request, const BaselineRun& run,
                         const std::vector<std::string>& warnings) {
  const nav::OrbitSolution& solution = run.solution.second;
  const OrbitRun& first = run.orbits[0];
  const Figures figures(run.solution);
  const nav::ResidualSizes sizes = residual_sizes(solution.arc, solution.adjustment);
  Json settings{{"method", first.method_name()},
                {"ambiguities", first.settings.fix_ambiguities ? "fixed" : "float"},
                {"exact_offset", request.common.exact_offset},
                {"gravity_field", first.gravity_field},
                {"gravity_degree", first.settings.gravitation.degree}};
  settings.update(selection_json(first.settings.observations, request.common.selection.window));
  return to_text(
      {{"format_version", summary_version},
       {"version", version()},
       {"command", "baseline"},
       {"first", spacecraft_json(request, run, 0)},
       {"second", spacecraft_json(request, run, 1)},
       {"settings", settings},
       {"frame", first.frame},
       {"from_gps", to_iso8601(solution.rows.front().time)},
       {"to_gps", to_iso8601(solution.rows.back().time)},
       {"epochs", solution.rows.size()},
       {"weak_epochs", figures.weak},
       {"median_length_m", rounded(figures.length_m, 3)},
       {"median_sigma_length_m", rounded(figures.sigma_m, 5)},
       {"residual_rms_m", {{"code", size_json(sizes.code_m)}, {"phase", size_json(sizes.phase_m)}}},
       {"ambiguities", integers_json(solution)},
       {"pattern_rms_m",
        {{"common", size_json(run.solution.common_pattern_m)},
         {"dispersive", size_json(run.solution.dispersive_pattern_m)}}},
       {"relative_sigma_mps2", first.settings.is_geometric() ? Json() : Json(solution.forces.push_sigma_mps2)},
       {"dropped", counts_json(solution.ledger.dropped)},
       {"slips", counts_json(solution.ledger.slips)},
       {"warnings", warnings}});
}

std::string summary_text(const BaselineRun& run) {
  const nav::OrbitSolution& solution = run.solution.second;
  const OrbitRun& first = run.orbits[0];
  const Figures figures(run.solution);
  return fmt::format(
      "{} to {}: {} baseline of {:.3f} km, {} epochs from {}, {} of them weak\n{}median formal sigma {:.4f} m along "
      "the line of sight\n",
      run.names[0], run.names[1], first.method_name(), figures.length_m / 1e3, solution.rows.size(),
      to_string(nav::TimeSpan{solution.rows.front().time, solution.rows.back().time}), figures.weak,
      first.settings.fix_ambiguities ? integers_text(solution) : "", figures.sigma_m);
}

}  // namespace

void run_baseline(Arguments arguments, Console& console) {
  BaselineRequest request;
  Flags flags("baseline", "Turns two spacecraft's RINEX observations into the vector from the one to the other.",
              "perigee baseline trailer.rnx leader.rnx products/* -o results");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  const std::filesystem::path& folder = request.common.folder;
  std::vector<std::filesystem::path> inputs(request.common.files.begin(), request.common.files.end());
  for (const BaselineRequest::Own& own : request.own) inputs.insert(inputs.end(), own.files.begin(), own.files.end());
  prepare_output_folder(
      folder,
      {"baseline.csv", "first.sp3", "second.sp3", "residuals.csv", "ambiguities.csv", "summary.json", "report.html"},
      inputs);
  BaselineRun run =
      report::or_failure(folder, "baseline", console, [&] { return run_baseline_determination(request, console); });
  console.clear_progress();

  const nav::OrbitSolution& solution = run.solution.second;
  const std::string summary = summary_json(request, run, console.warnings());
  nav::write_baseline_csv(folder / "baseline.csv", run.solution);
  const report::Report report = report::of_baseline(run, summary, console.warnings());
  run.orbits[1].solution.rows = solution.rows;
  for (std::size_t k = 0; k < 2; ++k) write_orbit_sp3(folder / fmt::format("{}.sp3", places[k]), run.orbits[k]);
  nav::write_residuals(folder / "residuals.csv", solution);
  if (!solution.integers.tracks.empty())
    nav::write_ambiguities(folder / "ambiguities.csv", solution.arc, solution.integers.tracks);
  nav::write_whole_file(folder / "summary.json", summary);
  report::write(folder, report);
  console.print("{}", flags.json() ? summary : summary_text(run));
}

}  // namespace perigee::apps
