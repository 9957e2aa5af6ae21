#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/frames/earth.hpp"
#include "nav/spacecraft/spacecraft_file.hpp"
#include "sim/receiver/trajectory.hpp"
#include "sim/scenario/tables.hpp"

namespace perigee::sim {
namespace {

using nav::TomlTable;
using Preset = Errors::Preset;

/// Of an orbit.
constexpr double lowest_m = 100e3;
constexpr double lowest_site_m = -1e3;

/// Typical parts. The first is the white noise, then the floor, then the random walk.
constexpr std::array<std::pair<std::string_view, Stability>, 5> oscillators{{{"tcxo", {3e-11, 1e-10, 3e-11}},
                                                                             {"ocxo", OscillatorSettings::typical},
                                                                             {"uso", {2e-13, 2e-13, 3e-15}},
                                                                             {"rubidium", {5e-12, 3e-14, 1e-16}},
                                                                             {"maser", {1e-12, 5e-15, 1e-17}}}};

double angle_rad(const TomlTable& table, std::string_view key, double min_deg, double max_deg,
                 std::optional<double> fallback_deg = {}) {
  return radians_per_degree * table.number(key, min_deg, max_deg, fallback_deg);
}

std::array<double, 3> read_triple(const TomlTable& table, std::string_view key, double limit) {
  const auto values = table.numbers(key, 3, -limit, limit);
  return {values[0], values[1], values[2]};
}

Site read_site(const TomlTable& receiver) {
  const TomlTable table = receiver.table("site", {"latitude_deg", "longitude_deg", "height_m", "velocity_enu_mps"});
  Site site{.start = {.latitude_rad = angle_rad(table, "latitude_deg", -90, 90),
                      .longitude_rad = angle_rad(table, "longitude_deg", -180, 360),
                      .height_m = table.number("height_m", lowest_site_m, 1e7, 0)}};
  if (table.has("velocity_enu_mps")) {
    const auto velocity_mps = table.numbers("velocity_enu_mps", 3, -2e4, 2e4);
    site.velocity_mps = {velocity_mps[0], velocity_mps[1], velocity_mps[2]};
  }
  return site;
}

Orbit read_orbit(const TomlTable& table) {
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

/// Empty for an orbit that leaves the Earth.
std::optional<double> perigee_height_m(const StateVector& state) {
  const nav::Position<nav::Itrf> r{state.position_m[0], state.position_m[1], state.position_m[2]};
  nav::Velocity<nav::Itrf> v{state.velocity_mps[0], state.velocity_mps[1], state.velocity_mps[2]};
  if (!state.celestial) v = v + rotation_velocity(r);
  const double axis_m = 1 / (2 / norm(r) - dot(v, v) / nav::earth_gm_m3ps2);
  if (!(axis_m > 0 && axis_m <= 3e8)) return std::nullopt;
  const double eccentricity =
      std::sqrt(std::max(0.0, 1 - std::pow(norm(cross(r, v)), 2) / (nav::earth_gm_m3ps2 * axis_m)));
  return axis_m * (1 - eccentricity) - nav::earth_radius_m;
}

StateVector read_state(const TomlTable& table) {
  const StateVector state{read_triple(table, "position_m", 4e8), read_triple(table, "velocity_mps", 2e4),
                          table.choice("frame", {"itrf", "gcrf"}) == "gcrf"};
  if (std::hypot(state.position_m[0], state.position_m[1], state.position_m[2]) < nav::earth_radius_m)
    table.fail("position_m", "lies inside the Earth; give metres from its centre");
  const auto perigee_m = perigee_height_m(state);
  if (!perigee_m) table.fail("velocity_mps", "leaves the Earth; check it, and the frame");
  if (*perigee_m < lowest_m) {
    table.fail(
        "velocity_mps",
        fmt::format("brings the orbit down to {:.0f} km; check it, and whether the frame is \"itrf\" or \"gcrf\"",
                    *perigee_m / 1e3));
  }
  return state;
}

RecordedPath read_trajectory(const TomlTable& table, const std::filesystem::path& folder) {
  RecordedPath path{read_path(table, "file", folder), table.has("satellite") ? table.text("satellite") : ""};
  if (table.has("satellite") && nav::identify_file(path.file) != nav::FileKind::sp3)
    table.fail("satellite", "chooses among the orbits of an SP3 file, and this file is none; remove it");
  return path;
}

void read_propagation(const TomlTable& table, Scenario& scenario) {
  Propagation& propagation = scenario.propagation;
  if (table.has("forces")) propagation.full_forces = table.choice("forces", {"full", "two-body"}) == "full";
  if (table.has("gravity_degree") && !propagation.full_forces)
    table.fail("gravity_degree", R"(does nothing to a two-body orbit; add forces = "full")");
  propagation.gravity_degree = read_count(table, "gravity_degree", 0, 150, propagation.gravity_degree);
}

void read_motion(const TomlTable& root, const TomlTable& receiver, const std::filesystem::path& folder,
                 Scenario& scenario) {
  std::string_view kind;
  for (const std::string_view each : {"site", "orbit", "state", "trajectory"}) {
    if (!receiver.has(each)) continue;
    if (!kind.empty()) receiver.fail(each, fmt::format("contradicts [receiver.{}]; keep one of them", kind));
    kind = each;
  }
  if (kind.empty())
    root.fail("receiver",
              "has no place; add [receiver.site] or [receiver.orbit], or [receiver.state] or [receiver.trajectory]");

  scenario.propagation.full_forces = scenario.errors.preset != Preset::basic || scenario.errors.forces > 0;
  // The truth then holds more of the field than an estimator takes by default.
  if (scenario.errors.forces > 0) scenario.propagation.gravity_degree = 130;
  if (kind == "site") {
    scenario.receiver = read_site(receiver);
  } else if (kind == "orbit") {
    const TomlTable table =
        receiver.table(kind, {"height_m", "eccentricity", "inclination_deg", "node_longitude_deg",
                              "argument_of_perigee_deg", "mean_anomaly_deg", "forces", "gravity_degree"});
    scenario.receiver = read_orbit(table);
    read_propagation(table, scenario);
  } else if (kind == "state") {
    const TomlTable table = receiver.table(kind, {"position_m", "velocity_mps", "frame", "forces", "gravity_degree"});
    scenario.receiver = read_state(table);
    read_propagation(table, scenario);
  } else {
    scenario.receiver = read_trajectory(receiver.table(kind, {"file", "satellite"}), folder);
  }
}

void read_oscillator(const TomlTable& root, const TomlTable& receiver, Scenario& scenario) {
  const TomlTable table = receiver.table("oscillator", {"offset_ppm", "type", "allan_deviation", "steered"});
  OscillatorSettings& oscillator = scenario.oscillator;
  scenario.oscillator_offset_ppm = table.number("offset_ppm", -200, 200, 0);
  oscillator.type = table.choice("type", {"ocxo", "tcxo", "uso", "rubidium", "maser"});
  oscillator.stability =
      std::ranges::find(oscillators, oscillator.type, [](const auto& row) { return row.first; })->second;
  if (table.has("allan_deviation")) {
    if (table.has("type")) table.fail("allan_deviation", "contradicts type; keep one of them");
    const auto levels = table.numbers("allan_deviation", 3, 0, 1e-8);
    oscillator = {"custom", {levels[0], levels[1], levels[2]}};
  }
  oscillator.steered = table.flag("steered", false);
  if (oscillator.steered && scenario.oscillator_offset_ppm != 0)
    table.fail("offset_ppm", "is what steering takes out; remove it, or steered");
  // RINEX's field holds a phase down to -1e9 cycles, which is 0.62 s at L1.
  constexpr double largest_offset_s = 0.5;
  const double offset_s = std::abs(scenario.oscillator_offset_ppm) * scenario.duration_s / 1e6;
  if (scenario.observations && offset_s > largest_offset_s) {
    table.fail("offset_ppm", fmt::format("takes the clock {:.3g} s off by the end, and RINEX's fields hold {:g} s; "
                                         "lower it or duration_s, or put steered = true in its place",
                                         offset_s, largest_offset_s));
  }

  const bool described = table.has("type") || table.has("allan_deviation");
  if (described && scenario.errors.preset == Preset::basic && !errors_table(root).has("receiver_clock"))
    scenario.errors.receiver_clock = 1;
}

std::string read_name(const TomlTable& table) {
  std::string name = table.text("name");
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  if (name.empty() || name.size() > 40 || !std::ranges::all_of(name, allowed) || to_lower(name) == "products")
    table.fail("name", fmt::format("is \"{}\", which cannot name its folder; use letters, digits, - and _", name));
  return name;
}

nav::Spacecraft read_hull(const TomlTable& receiver, const std::filesystem::path& folder, Scenario& scenario) {
  nav::Spacecraft spacecraft = nav::generic_spacecraft({});
  spacecraft.name = scenario.name;
  spacecraft.sp3_id = default_sp3_id;
  if (receiver.has("spacecraft")) {
    const std::string name = receiver.text("spacecraft");
    if (receiver.has("area_m2"))
      receiver.fail("area_m2", "contradicts spacecraft, which has a shape; keep one of them");
    std::error_code missing;
    const bool is_file = std::filesystem::is_regular_file(folder / name, missing);
    scenario.spacecraft_source = is_file ? (folder / name).string() : name;
    const auto found = is_file ? nav::read_spacecraft(folder / name) : nav::built_in_spacecraft(name);
    if (!found) {
      receiver.fail("spacecraft", fmt::format("is \"{}\"; give a file by its path from the scenario's folder, or "
                                              "grace-a, grace-b or sentinel-6a",
                                              name));
    }
    spacecraft = *found;
  }
  const double usual_m2pkg = spacecraft.shape.sphere_area_m2 / spacecraft.mass_kg;
  spacecraft.mass_kg = receiver.number("mass_kg", 0.01, 1e6, spacecraft.mass_kg);
  if (!receiver.has("spacecraft"))
    spacecraft.shape.sphere_area_m2 = receiver.number("area_m2", 1e-6, 1e4, usual_m2pkg * spacecraft.mass_kg);
  if (receiver.has("attitude")) nav::read_attitude(receiver, spacecraft);
  if (receiver.has("attitude_file")) scenario.attitude_file = read_path(receiver, "attitude_file", folder);
  return spacecraft;
}

/// Empty for a receiver on or near the ground, and for one in orbit of which the scenario says no more.
std::optional<nav::Spacecraft> read_spacecraft(const TomlTable& receiver, const std::filesystem::path& folder,
                                               Scenario& scenario) {
  bool described = false;
  for (const std::string_view key : {"spacecraft", "mass_kg", "area_m2", "attitude", "attitude_file"}) {
    if (receiver.has(key) && receiver.has("site")) receiver.fail(key, "is for a spacecraft, not a site; remove it");
    described |= receiver.has(key);
  }
  const auto* path = std::get_if<RecordedPath>(&scenario.receiver);
  const bool orbits = described || (path ? nav::identify_file(path->file) == nav::FileKind::sp3 : scenario.in_orbit());
  scenario.name = receiver.has("name") ? read_name(receiver) : orbits ? "LEO" : "SITE";
  const bool plain = !described && !path && !receiver.has("antenna") && !scenario.propagation.full_forces &&
                     scenario.errors.preset == Preset::basic;
  if (!orbits || plain) return std::nullopt;
  return read_hull(receiver, folder, scenario);
}

void read_antenna(const TomlTable& root, const TomlTable& receiver, std::optional<nav::Spacecraft>& spacecraft,
                  Scenario& scenario) {
  const TomlTable table = receiver.table("antenna", {"offset_m", "type", "gain_dbi", "noise_temperature_k"});
  AntennaSettings& antenna = scenario.antenna;
  antenna.type = table.has("type") ? table.text("type") : spacecraft ? spacecraft->antenna.type : "";
  if (spacecraft) spacecraft->antenna.type = antenna.type;
  if (table.has("offset_m")) {
    const auto [x_m, y_m, z_m] = read_triple(table, "offset_m", 60);
    if (spacecraft) {
      spacecraft->antenna.offset = {x_m, y_m, z_m};
      spacecraft->antenna.phase_centres.clear();
    } else {
      antenna.offset_m = {x_m, y_m, z_m};
    }
  }
  if (table.has("gain_dbi")) antenna.gain_dbi = table.numbers("gain_dbi", -60, 60);
  if (antenna.gain_dbi.size() > 19) table.fail("gain_dbi", "reaches beyond 180 degrees; give a value for every ten");
  antenna.noise_temperature_k = table.number("noise_temperature_k", 10, 1e5, antenna.noise_temperature_k);
  if ((table.has("gain_dbi") || table.has("noise_temperature_k")) && !errors_table(root).has("link_budget"))
    scenario.errors.link_budget = true;
}

/// Of the companion that was read last.
void check_height(const TomlTable& table, std::string_view key, const Scenario& scenario, const ReceiverState& first) {
  const Motion motion = motion_of_receiver(scenario, scenario.formation.size(), first);
  if (const auto* site = std::get_if<Site>(&motion)) {
    if (site->start.height_m >= lowest_site_m) return;
    table.fail(key, fmt::format("puts the receiver {:.0f} m below the ellipsoid; give metres east, north and up",
                                -site->start.height_m));
  }
  const auto perigee_m = perigee_height_m(std::get<StateVector>(motion));
  if (!perigee_m) table.fail(key, "gives no orbit about the Earth; check it, and the first receiver's path");
  if (*perigee_m < lowest_m) {
    table.fail(key, fmt::format("brings the orbit down to {:.0f} km; shorten the radial part, which comes first",
                                *perigee_m / 1e3));
  }
}

/// The forces, which take time to set up, do not change it.
ReceiverState first_state(Scenario scenario) {
  scenario.propagation.full_forces = false;
  return make_trajectory(scenario, Random(scenario.seed))(scenario.start);
}

void read_formation(const TomlTable& root, Scenario& scenario) {
  if (!root.has("formation")) return;
  const ReceiverState first = first_state(scenario);
  const std::string_view key = scenario.in_orbit() ? "offset_rac_m" : "offset_enu_m";
  std::set<std::string> names{to_lower(scenario.name)};
  for (const TomlTable& table : root.tables("formation", {"name", key})) {
    const std::string name =
        table.has("name") ? read_name(table) : fmt::format("{}-{}", scenario.name, names.size() + 1);
    if (!names.insert(to_lower(name)).second) table.fail("name", fmt::format("repeats {}; give each its own", name));
    scenario.formation.push_back({name, read_triple(table, key, 1e6)});
    check_height(table, key, scenario, first);
  }
}

void read_walker(const TomlTable& root, Scenario& scenario) {
  if (!root.has("walker")) return;
  const TomlTable table = root.table("walker", {"satellites", "planes", "phasing"});
  if (root.has("formation")) root.fail("walker", "contradicts [[formation]]; keep one of them");
  if (!std::holds_alternative<Orbit>(scenario.receiver))
    root.fail("walker", "needs the first satellite's elements; add [receiver.orbit]");
  Walker walker{read_count(table, "satellites", 1, 9999)};
  walker.planes = read_count(table, "planes", 1, walker.satellites);
  if (walker.satellites % walker.planes != 0)
    table.fail("planes", fmt::format("does not divide {} satellites evenly; change one of the two", walker.satellites));
  walker.phasing = read_count(table, "phasing", 0, walker.planes - 1, 0);
  scenario.walker = walker;
}

}  // namespace

void read_receivers(const TomlTable& root, const std::filesystem::path& folder, Scenario& scenario) {
  const TomlTable table =
      root.table("receiver", {"name", "site", "orbit", "state", "trajectory", "spacecraft", "mass_kg", "area_m2",
                              "attitude", "attitude_file", "antenna", "oscillator", "elevation_mask_deg"});
  read_motion(root, table, folder, scenario);
  scenario.elevation_mask_rad =
      angle_rad(table, "elevation_mask_deg", -90, 90, scenario.elevation_mask_rad / radians_per_degree);
  read_oscillator(root, table, scenario);
  auto spacecraft = read_spacecraft(table, folder, scenario);
  read_antenna(root, table, spacecraft, scenario);
  if (spacecraft) scenario.spacecraft = std::make_shared<const nav::Spacecraft>(std::move(*spacecraft));
  read_formation(root, scenario);
  read_walker(root, scenario);
  if (scenario.walker && scenario.attitude_file)
    table.fail("attitude_file", "suits one orbit, and [walker] makes many; give a law in [receiver.attitude] instead");
}

}  // namespace perigee::sim
