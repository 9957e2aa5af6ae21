#include <fmt/core.h>

#include "apps/commands.hpp"
#include "apps/flags.hpp"
#include "apps/ground_position.hpp"
#include "apps/output_folder.hpp"
#include "apps/positioning_summary.hpp"
#include "apps/report/failure.hpp"
#include "apps/report/position_report.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/solution_csv.hpp"
#include "nav/formats/solution_maps.hpp"

namespace perigee::apps {
namespace {

GpsTime to_noon(const std::string& text) {
  auto date = parse_iso8601(text);
  if (!date || date->year < 1981) throw UsageError(fmt::format("'{}' is no date; write it as 2020-06-25", text));
  date->hour = 12;
  return GpsTime::from_calendar(*date);
}

void add_flags(Flags& flags, PositionRequest& request) {
  flags.arguments("FILE", request.files, "Observations and products, in any order, compressed or not");
  flags.text("-o,--output", "DIR", request.folder, "The folder for the results");

  flags.group("Method");
  flags.choice("--mode", {mode_names.begin(), mode_names.end()}, "Default: the best that the files allow",
               [&](std::size_t i) { request.mode = static_cast<nav::Mode>(i); });
  flags.choice("--motion", {"static", "kinematic"}, "Default: static, unless the antenna proves to move",
               [&](std::size_t i) { request.kinematic = i == 1; });
  flags.choice("--ambiguities", {"float", "fixed"}, "Default: fixed, if the files allow it",
               [&](std::size_t i) { request.fix_ambiguities = i == 1; });
  flags.toggle("--forward", request.forward_only, "Do not smooth: use no later observation, as in real time");
  flags.value(
      "--base", "OBS", "The base's observations; separate several files by commas", [&](const std::string& text) {
        const auto parts = std::filesystem::exists(text) ? std::vector<std::string_view>{text} : split(text, ',');
        request.base_files.assign(parts.begin(), parts.end());
      });
  flags.value("--base-position", "X,Y,Z", "Of its marker (default: from a SINEX file, its header or its messages)",
              [&](const std::string& text) { request.base_position = to_ground_position(text); });

  flags.group("RTCM files");
  flags.value("--date", "DATE", "Of their start, as 2020-06-25 (default: from their ephemerides, or the other files)",
              [&](const std::string& text) { request.date = to_noon(text); });
  flags.choice("--ssr-reference", {"antenna", "centre-of-mass"},
               "The point that corrected orbits refer to (default: antenna, unless the file's name has SSRC)",
               [&](std::size_t i) { request.ssr_reference = static_cast<nav::SsrReference>(i); });

  flags.group("Selection");
  flags.number("--elevation-mask", "DEG", request.elevation_mask_deg, 0, 80, "Default 7, and 15 for RTK");
  request.selection.add_flags(flags);
}

}  // namespace

void run_position(Arguments arguments, Console& console) {
  PositionRequest request;
  Flags flags("position", "Turns observations and products into positions: point positioning, PPP or RTK.",
              "perigee position site.crx.gz orbits.sp3.gz clocks.clk.gz igs20.atx -o results");
  add_flags(flags, request);
  if (!flags.parse(arguments, console)) return;

  const std::filesystem::path& folder = request.folder;
  std::vector<std::filesystem::path> inputs(request.files.begin(), request.files.end());
  inputs.insert(inputs.end(), request.base_files.begin(), request.base_files.end());
  prepare_output_folder(folder, {"solution.csv", "solution.geojson", "solution.kml", "summary.json", "report.html"},
                        inputs);

  const PositioningRun run =
      report::or_failure(folder, "position", console, [&] { return run_positioning(request, console); });
  console.clear_progress();

  const std::span rows = run.result.rows;
  nav::write_solution_csv(folder / "solution.csv", rows);
  const auto mapped = run.settings.kinematic ? rows : rows.last(1);
  nav::write_geojson(folder / "solution.geojson", mapped, run.marker);
  nav::write_kml(folder / "solution.kml", mapped, run.marker);
  const std::string summary = summary_json(request, run, console.warnings());
  nav::write_whole_file(folder / "summary.json", summary);
  report::write(folder, report::of_positioning(run, summary, console.warnings()));
  console.print("{}", flags.json() ? summary : summary_text(run));
}

}  // namespace perigee::apps
