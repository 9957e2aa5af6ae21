#include "sim/scenario/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "dsp/signal_table.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/formats/toml_table.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::sim {
namespace {

using nav::TomlTable;

double angle_rad(const TomlTable& table, std::string_view key, double min_deg, double max_deg,
                 std::optional<double> fallback_deg = {}) {
  return radians_per_degree * table.number(key, min_deg, max_deg, fallback_deg);
}

void read_time(const TomlTable& root, Scenario& scenario) {
  const Calendar start = root.calendar("start_gps");
  if (start.year < 2000 || start.year > 2077)
    root.fail("start_gps", "is outside the weeks that Galileo can count; keep it from 2000 to 2077");
  scenario.start = GpsTime::from_calendar(start);
  scenario.duration_s = root.number("duration_s", 0.001, max_duration_s);
}

std::vector<SignalId> read_signals(const TomlTable& root) {
  std::vector<SignalId> signals;
  for (const std::string& name : root.texts("signals")) {
    try {
      signals.push_back(dsp::signal_named(name).id);
    } catch (const UsageError& error) {
      root.fail("signals", fmt::format("is wrong: {}", error.what()));
    }
    if (std::ranges::count(signals, signals.back()) > 1)
      root.fail("signals", fmt::format("repeats {}; list it once", name));
  }
  return signals;
}

Site read_site(const TomlTable& receiver) {
  const TomlTable table = receiver.table("site", {"latitude_deg", "longitude_deg", "height_m", "velocity_enu_mps"});
  Site site{.start = {.latitude_rad = angle_rad(table, "latitude_deg", -90, 90),
                      .longitude_rad = angle_rad(table, "longitude_deg", -180, 360),
                      .height_m = table.number("height_m", -1e3, 1e7, 0)}};
  if (table.has("velocity_enu_mps")) {
    const auto velocity_mps = table.numbers("velocity_enu_mps", 3, -2e4, 2e4);
    site.velocity_mps = {velocity_mps[0], velocity_mps[1], velocity_mps[2]};
  }
  return site;
}

Orbit read_orbit(const TomlTable& receiver) {
  constexpr double lowest_m = 100e3;
  const TomlTable table = receiver.table("orbit", {"height_m", "eccentricity", "inclination_deg", "node_longitude_deg",
                                                   "argument_of_perigee_deg", "mean_anomaly_deg"});
  const Orbit orbit{.height_m = table.number("height_m", lowest_m, 4e7),
                    .eccentricity = table.number("eccentricity", 0, 0.75, 0),
                    .inclination_rad = angle_rad(table, "inclination_deg", 0, 180),
                    .node_longitude_rad = angle_rad(table, "node_longitude_deg", -360, 360, 0),
                    .perigee_rad = angle_rad(table, "argument_of_perigee_deg", -360, 360, 0),
                    .mean_anomaly_rad = angle_rad(table, "mean_anomaly_deg", -360, 360, 0)};
  const double perigee_m = orbit.height_m - orbit.eccentricity * (nav::earth_radius_m + orbit.height_m);
  if (perigee_m < lowest_m) {
    table.fail("eccentricity",
               fmt::format("brings the orbit down to {:.0f} km; lower it or raise height_m", perigee_m / 1e3));
  }
  return orbit;
}

void read_receiver(const TomlTable& root, Scenario& scenario) {
  const TomlTable table = root.table("receiver", {"site", "orbit", "oscillator", "elevation_mask_deg"});
  if (table.has("site") && table.has("orbit")) table.fail("orbit", "contradicts [receiver.site]; keep one of them");
  if (table.has("site")) {
    scenario.receiver = read_site(table);
  } else if (table.has("orbit")) {
    scenario.receiver = read_orbit(table);
  } else {
    root.fail("receiver", "has no place; add [receiver.site] or [receiver.orbit]");
  }
  scenario.elevation_mask_rad =
      angle_rad(table, "elevation_mask_deg", -90, 90, scenario.elevation_mask_rad / radians_per_degree);
  scenario.oscillator_offset_ppm = table.table("oscillator", {"offset_ppm"}).number("offset_ppm", -200, 200, 0);
}

std::vector<SatelliteId> read_satellites(const TomlTable& table, const std::vector<SignalId>& signals) {
  std::vector<SatelliteId> satellites;
  for (const std::string& name : table.texts("satellites")) {
    const auto satellite = parse_satellite(name);
    if (!satellite) table.fail("satellites", fmt::format(R"(holds "{}"; write names such as "G07" or "E11")", name));
    const auto sends = [&](SignalId signal) { return dsp::signal_of(signal).system == satellite->system; };
    if (std::ranges::none_of(signals, sends)) {
      table.fail("satellites", fmt::format("holds {}, which sends none of the signals; remove it or add one", name));
    }
    satellites.push_back(*satellite);
  }
  return satellites;
}

void read_constellation(const TomlTable& root, const std::filesystem::path& folder, Scenario& scenario) {
  const TomlTable table = root.table("constellation", {"navigation_file", "satellites", "cn0_dbhz"});
  if (table.has("navigation_file")) {
    const auto path = folder / table.text("navigation_file");
    if (std::error_code missing; !std::filesystem::is_regular_file(path, missing)) {
      table.fail("navigation_file",
                 fmt::format("means {}, which is not a file; give a path from the scenario's folder", path.string()));
    }
    scenario.navigation_file = path;
  }
  if (table.has("satellites")) scenario.satellites = read_satellites(table, scenario.signals);
  scenario.cn0_dbhz = table.number("cn0_dbhz", 0, 100, scenario.cn0_dbhz);
}

void read_atmosphere(const TomlTable& root, Scenario& scenario) {
  const TomlTable table = root.table("atmosphere", {"ionosphere", "troposphere"});
  scenario.ionosphere = table.choice("ionosphere", {"klobuchar", "none"}) != "none";
  scenario.troposphere = table.choice("troposphere", {"standard", "none"}) != "none";
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& path) { return parse_scenario(nav::read_text_file(path), path); }

Scenario parse_scenario(std::string_view text, const std::filesystem::path& path) {
  const TomlTable root = TomlTable::parse(text, path.string());
  // A later version's keys are not mistakes, so the version is judged first.
  if (root.integer("version", 1) != 1) root.fail("version", "is not 1, the only one known here; update Perigee");
  root.allow_only({"version", "start_gps", "duration_s", "seed", "signals", "receiver", "constellation", "atmosphere",
                   "samples", "echoes", "interference"});
  if (!root.has("version")) root.fail("version", "is missing; begin the file with version = 1");

  Scenario scenario;
  read_time(root, scenario);
  scenario.seed = root.integer("seed", 1);
  scenario.signals = read_signals(root);
  read_receiver(root, scenario);
  read_constellation(root, path.parent_path(), scenario);
  read_atmosphere(root, scenario);
  scenario.bands = read_bands(root, scenario.signals);
  if (scenario.bands.empty()) root.fail("samples", "is missing; add [samples] with a rate_hz");
  return scenario;
}

}  // namespace perigee::sim
