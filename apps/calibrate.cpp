#include <fmt/core.h>

#include "apps/calibrate_run.hpp"
#include "apps/commands.hpp"
#include "apps/observation_json.hpp"
#include "apps/output_folder.hpp"
#include "apps/report/calibration_report.hpp"
#include "apps/report/failure.hpp"
#include "core/version.hpp"
#include "nav/formats/antex.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {
namespace {

void add_flags(Flags& flags, CalibrationRequest& request) {
  OrbitRequest& orbits = request.orbits;
  flags.arguments("FILE", orbits.files, "Observations and products of any number of days, in any order");
  flags.text("-o,--output", "DIR", orbits.folder, "The folder for the results");

  flags.group("Maps");
  flags.number("--degree", "N", 2, 90, "Of the receiver's spherical harmonics (default 50)",
               [&](double value) { request.settings.degree = static_cast<int>(value); });
  flags.choice("--transmitters", {"estimated", "nominal"}, "Their maps (default: estimated)",
               [&](std::size_t i) { request.settings.transmitters = i == 0; });
  flags.choice("--ambiguities", {"float", "fixed"}, "Default: fixed, as far as integers can be validated",
               [&](std::size_t i) { orbits.settings.fix_ambiguities = i == 1; });

  flags.group("Spacecraft");
  add_spacecraft_flags(flags, orbits);

  flags.group("Selection");
  flags.number("--elevation-mask", "DEG", -30, 60, "Above the antenna's own horizon (default 0)",
               [&](double value) { orbits.settings.observations.elevation_mask_rad = value * radians_per_degree; });
  orbits.selection.add_flags(flags);
}

Json residuals_json(const nav::ResidualSizes& sizes) {
  Json json = Json::object();
  if (sizes.code_m) json["code"] = rounded(*sizes.code_m, 5);
  if (sizes.phase_m) json["phase"] = rounded(*sizes.phase_m, 5);
  return json;
}

Json day_json(const CalibrationDay& day) {
  Json json{
      {"from_gps", to_iso8601(day.span.first)}, {"to_gps", to_iso8601(day.span.last)}, {"used", day.failure.empty()}};
  if (day.failure.empty()) {
    json["fixed_tracks"] = day.fixed_tracks;
    json["residual_rms_m"] = {{"before", residuals_json(day.before)}, {"after", residuals_json(day.after)}};
  } else {
    json["error"] = day.failure;
  }
  return json;
}

std::string observation_name(const nav::MapFigures& map) {
  return map.band ? fmt::format("code {}", *map.band) : "phase";
}

Json map_json(const nav::MapFigures& map) {
  Json json{{"system", system_name(map.system)},
            {"observation", observation_name(map)},
            {"receiver_rms_m", rounded(map.receiver_rms_m, 5)},
            {"transmitters", map.transmitters},
            {"transmitter_rms_m", rounded(map.transmitter_rms_m, 5)}};
  const auto [east_m, north_m, up_m] = map.offset_m;
  if (!map.band)
    json["offset_correction_m"] = {
        {"north", rounded(north_m, 5)}, {"east", rounded(east_m, 5)}, {"up", rounded(up_m, 5)}};
  return json;
}

std::string summary_json(const CalibrationRequest& request, const CalibrationRun& run,
                         const std::vector<std::string>& warnings) {
  Json settings{{"degree", request.settings.degree},
                {"transmitters", request.settings.transmitters ? "estimated" : "nominal"},
                {"ambiguities", request.orbits.settings.fix_ambiguities ? "fixed" : "float"},
                {"spacecraft", run.spacecraft},
                {"antenna_offset_m", or_null(request.orbits.antenna_offset_m)}};
  settings.update(selection_json(run.observations, request.orbits.selection.window));
  Json days = Json::array();
  for (const CalibrationDay& day : run.days) days.push_back(day_json(day));
  Json maps = Json::array();
  for (const nav::MapFigures& map : run.calibration.figures) maps.push_back(map_json(map));
  return to_text({{"format_version", summary_version},
                  {"version", version()},
                  {"command", "calibrate"},
                  {"input", {{"files", files_json(run.files)}}},
                  {"settings", settings},
                  {"frame", run.frame},
                  {"generation", run.calibration.receiver.in_flight.value().generation},
                  {"days", days},
                  {"phase_parameters", run.calibration.phase_parameters},
                  {"phase_parameters_decided", std::lround(run.calibration.phase_decided)},
                  {"maps", maps},
                  {"warnings", warnings}});
}

/// Over the days that have both.
std::string gain_text(const CalibrationRun& run, std::optional<double> nav::ResidualSizes::*size_m) {
  double before_m2 = 0;
  double after_m2 = 0;
  double count = 0;
  for (const CalibrationDay& day : run.days) {
    if (!(day.before.*size_m) || !(day.after.*size_m)) continue;
    before_m2 += std::pow(*(day.before.*size_m), 2);
    after_m2 += std::pow(*(day.after.*size_m), 2);
    ++count;
  }
  return count > 0 ? fmt::format("{:.4f} to {:.4f} m", std::sqrt(before_m2 / count), std::sqrt(after_m2 / count))
                   : "none";
}

std::string title_of(const CalibrationRun& run) {
  return fmt::format("{}: antenna maps in {} from {} of {} day{}, {}", run.spacecraft, run.frame, run.days_used(),
                     run.days.size(), run.days.size() > 1 ? "s" : "",
                     to_string(nav::TimeSpan{run.days.front().span.first, run.days.back().span.last}));
}

std::string summary_text(const CalibrationRun& run) {
  std::string text = title_of(run) + '\n';
  for (const nav::MapFigures& map : run.calibration.figures) {
    text += fmt::format("{} {}: receiver {:.1f} mm RMS", system_name(map.system), observation_name(map),
                        map.receiver_rms_m * 1e3);
    const auto [east_m, north_m, up_m] = map.offset_m;
    if (!map.band)
      text += fmt::format(", moved by {:.1f} north, {:.1f} east, {:.1f} up", north_m * 1e3, east_m * 1e3, up_m * 1e3);
    if (map.transmitters > 0)
      text += fmt::format("; {} transmitters {:.1f} mm RMS", map.transmitters, map.transmitter_rms_m * 1e3);
    text += '\n';
  }
  return text + fmt::format("residual RMS of the same days: phase {}, code {}\n",
                            gain_text(run, &nav::ResidualSizes::phase_m), gain_text(run, &nav::ResidualSizes::code_m));
}

}  // namespace

void run_calibrate(Arguments arguments, Console& console) {
  CalibrationRequest request;
  Flags flags("calibrate", "Turns days of a spacecraft's observations into maps of its antenna and the transmitters'.",
              "perigee calibrate observations/* products/* igs20.atx --spacecraft craft.toml -o maps");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  const std::filesystem::path& folder = request.orbits.folder;
  prepare_output_folder(folder, {"antennas.atx", "antennas.map", "summary.json", "report.html"},
                        {request.orbits.files.begin(), request.orbits.files.end()});
  const CalibrationRun run =
      report::or_failure(folder, "calibrate", console, [&] { return run_calibration(request, console); });

  const std::string comment =
      fmt::format("Perigee {} for {}. The receiver's offsets count from the centre of mass.", version(), title_of(run));
  nav::write_antex(folder / "antennas.atx", run.calibration.antennas_for_antex(), comment);
  nav::write_antenna_maps(folder / "antennas.map", run.calibration.antennas(), comment);
  const std::string summary = summary_json(request, run, console.warnings());
  nav::write_whole_file(folder / "summary.json", summary);
  report::write(folder, report::of_calibration(run, summary, console.warnings()));
  console.print("{}", flags.json() ? summary : summary_text(run));
}

}  // namespace perigee::apps
