#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/orbit_files.hpp"
#include "apps/orbit_summary.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/failure.hpp"
#include "apps/report/orbit_report.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/solution_csv.hpp"
#include "nav/pod/integers/ambiguity_table.hpp"
#include "nav/pod/orbit_tables.hpp"

namespace perigee::apps {
namespace {

std::array<double, 3> to_triple(const std::string& text, double low, double high, std::string_view unit) {
  const auto values = parse_triple(text);
  if (values && std::ranges::all_of(*values, [&](double value) { return low <= value && value <= high; }))
    return *values;
  throw UsageError(fmt::format("'{}' will not do; give three numbers from {:g} to {:g}, in {}, with commas between",
                               text, low, high, unit));
}

void add_flags(Flags& flags, OrbitRequest& request) {
  nav::OrbitSettings& settings = request.settings;
  flags.arguments("FILE", request.files,
                  "Observations, products, models, attitude and manoeuvres, in any order, compressed or not");
  flags.text("-o,--output", "DIR", request.folder, "The folder for the results");

  flags.group("Method");
  flags.choice("--method", {orbit_method_names.begin(), orbit_method_names.end()}, "Default: reduced-dynamic",
               [&](std::size_t i) {
                 request.filter = i + 1 == orbit_method_names.size();
                 if (!request.filter) settings.method = static_cast<nav::OrbitMethod>(i);
               });
  flags.choice("--ambiguities", {"float", "fixed"}, "Default: fixed, as far as integers can be validated",
               [&](std::size_t i) { settings.fix_ambiguities = i == 1; });
  add_spacecraft_flags(flags, request);
  flags.toggle("--exact-offset", request.exact_offset, "Do not let the forces refine the offset");

  flags.group("Forces");
  flags.choice("--stochastic", {"accelerations", "pulses"}, "What makes up for the forces (default: accelerations)",
               [&](std::size_t i) { settings.pulses = i == 1; });
  flags.number("--stochastic-interval", "S", 30, 21600, "How often they change (default 300)",
               [&](double value) { settings.leg_length = Seconds{value}; });
  flags.value("--stochastic-sigma", "R,A,C", "Their constraints, radial, along and across (default: estimated)",
              [&](const std::string& text) { settings.push_sigma_mps2 = to_triple(text, 0, 1e-3, "m/s^2"); });
  flags.number("--gravity-degree", "N", 2, 2190, "Default 120",
               [&](double value) { settings.gravitation.degree = static_cast<int>(value); });

  flags.group("Selection");
  flags.number("--elevation-mask", "DEG", -30, 60, "Above the antenna's own horizon (default 0)",
               [&](double value) { settings.observations.elevation_mask_rad = value * radians_per_degree; });
  flags.number("--interval", "S", 0.01, 900, "Of the epochs (default: 10 or more; less for a kinematic orbit)",
               [&](double value) { request.interval = Seconds{value}; });
  request.selection.add_flags(flags);
  flags.text("--satellite", "ID", request.satellite, "Without observations, the SP3 track to fit, such as L40");
}

}  // namespace

std::array<double, 3> to_antenna_offset_m(const std::string& text) { return to_triple(text, -100, 100, "metres"); }

void add_spacecraft_flags(Flags& flags, OrbitRequest& request) {
  flags.text("--spacecraft", "NAME_OR_FILE", request.spacecraft, "Default: the built-in one that the marker names");
  flags.value("--antenna-offset", "X,Y,Z", "From the centre of mass to the phase centre: x forward, z to nadir",
              [&](const std::string& text) { request.antenna_offset_m = to_antenna_offset_m(text); });
}

void run_orbit(Arguments arguments, Console& console) {
  OrbitRequest request;
  Flags flags("orbit", "Turns a spacecraft's RINEX observations and GNSS products into its orbit.",
              "perigee orbit leo.rnx orbits.sp3.gz clocks.clk.gz igs20.atx --antenna-offset=0,0,-0.4 -o results");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  const std::filesystem::path& folder = request.folder;
  prepare_output_folder(folder,
                        {"orbit.sp3", "orbit.oem", "solution.csv", "residuals.csv", "accelerations.csv",
                         "ambiguities.csv", "summary.json", "report.html"},
                        {request.files.begin(), request.files.end()});
  const OrbitRun run =
      report::or_failure(folder, "orbit", console, [&] { return run_orbit_determination(request, console); });
  console.clear_progress();

  write_orbit_sp3(folder / "orbit.sp3", run);
  write_orbit_oem(folder / "orbit.oem", run);
  nav::write_orbit_csv(folder / "solution.csv", run.solution.rows);
  if (run.filter) {
    nav::write_whole_file(folder / "residuals.csv", run.filter->residuals_csv);
  } else {
    nav::write_residuals(folder / "residuals.csv", run.solution);
  }
  if (!run.settings.is_geometric()) nav::write_accelerations(folder / "accelerations.csv", run.solution.forces);
  if (const auto& tracks = run.solution.integers.tracks; !tracks.empty())
    nav::write_ambiguities(folder / "ambiguities.csv", run.solution.arc, tracks);
  const std::string summary = summary_json(request, run, console.warnings());
  nav::write_whole_file(folder / "summary.json", summary);
  report::write(folder, report::of_orbit(run, summary, console.warnings()));
  console.print("{}", flags.json() ? summary : summary_text(run));
}

}  // namespace perigee::apps
