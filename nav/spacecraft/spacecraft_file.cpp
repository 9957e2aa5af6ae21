#include "nav/spacecraft/spacecraft_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/carrier.hpp"
#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/formats/text_file.hpp"

namespace perigee::nav {
namespace {

/// Room for a space station, but not for most offsets in millimetres.
constexpr double max_offset_m = 60;
constexpr double max_area_m2 = 1e4;

Position<Body> read_offset(const TomlTable& table, std::string_view key) {
  const std::vector<double> v = table.numbers(key, 3, -max_offset_m, max_offset_m);
  return {v[0], v[1], v[2]};
}

Direction<Body> read_direction(const TomlTable& table, std::string_view key) {
  const std::vector<double> v = table.numbers(key, 3, -1, 1);
  const Direction<Body> given{v[0], v[1], v[2]};
  if (norm(given) < 0.5) table.fail(key, "is too short for a direction; give a unit vector, such as [0, 0, 1]");
  return direction_of(given);
}

Reflectance read_reflectance(const TomlTable& table, std::string_view key) {
  const std::vector<double> shares = table.numbers(key, 2, 0, 1);
  if (shares[0] + shares[1] > 1 + 1e-9)
    table.fail(key, "reflects more light than falls on it; give the specular and the diffuse share, at most 1 in all");
  return {shares[0], shares[1]};
}

/// A plate or a wing.
template <class Part>
std::vector<Part> read_parts(const TomlTable& shape, std::string_view key, std::string_view direction_key) {
  std::vector<Part> parts;
  for (const TomlTable& part : shape.tables(key, {"area_m2", direction_key, "visible", "infrared"})) {
    parts.push_back({part.number("area_m2", 1e-6, max_area_m2), read_direction(part, direction_key),
                     read_reflectance(part, "visible"),
                     read_reflectance(part, part.has("infrared") ? "infrared" : "visible")});
  }
  return parts;
}

void read_shape(const TomlTable& root, Spacecraft& spacecraft) {
  const TomlTable table =
      root.table("shape", {"drag_coefficient", "sphere_area_m2", "radiation_coefficient", "plates", "wings"});
  Shape& shape = spacecraft.shape;
  spacecraft.drag_coefficient = table.number("drag_coefficient", 0, 10, spacecraft.drag_coefficient);
  shape.sphere_area_m2 = table.number("sphere_area_m2", 1e-6, max_area_m2, 0);
  shape.radiation_coefficient = table.number("radiation_coefficient", 0, 3, shape.radiation_coefficient);
  shape.plates = read_parts<Plate>(table, "plates", "normal");
  shape.wings = read_parts<Wing>(table, "wings", "axis");

  spacecraft.shape_known = shape.sphere_area_m2 > 0 || !shape.plates.empty() || !shape.wings.empty();
  if (!spacecraft.shape_known) {
    const Spacecraft typical = generic_spacecraft({});
    shape.sphere_area_m2 = typical.shape.sphere_area_m2 / typical.mass_kg * spacecraft.mass_kg;
  }
  if (table.has("radiation_coefficient") && shape.sphere_area_m2 == 0)
    table.fail("radiation_coefficient", "is for a sphere, and there is none; remove it, or give sphere_area_m2");
}

/// What the table leaves out stays as it is in `law`.
AttitudeLaw read_law(const TomlTable& table, AttitudeLaw law) {
  using enum AttitudeLaw::Nadir;
  using enum AttitudeLaw::Forward;
  if (table.has("nadir"))
    law.nadir = table.choice("nadir", {"geocentric", "geodetic"}) == "geodetic" ? geodetic : geocentric;
  if (table.has("forward")) {
    const std::string_view name = table.choice("forward", {"velocity", "ground-track", "sun"});
    law.forward = name == "sun" ? sun : name == "ground-track" ? ground_track : velocity;
  }
  for (const auto& [key, angle_rad] :
       {std::pair{"yaw_deg", &law.yaw_rad}, {"pitch_deg", &law.pitch_rad}, {"roll_deg", &law.roll_rad}}) {
    if (table.has(key)) *angle_rad = radians_per_degree * table.number(key, -360, 360);
  }
  return law;
}

System read_system(const TomlTable& table) {
  const std::string_view name =
      table.choice("system", {"gps", "glonass", "galileo", "beidou", "qzss", "navic", "sbas"});
  auto system = System::gps;
  while (to_lower(system_name(system)) != name) system = static_cast<System>(static_cast<int>(system) + 1);
  return system;
}

PhaseCentre read_phase_centre(const TomlTable& table) {
  PhaseCentre centre{.offset = read_offset(table, "offset_m")};
  if (table.has("system")) centre.system = read_system(table);
  if (table.has("band")) {
    const std::int64_t digit = table.integer("band");
    const char band = static_cast<char>('0' + std::clamp<std::int64_t>(digit, 0, 9));
    if (digit < 1 || digit > 9 || (centre.system && !carrier_hz(*centre.system, band, 0)))
      table.fail("band",
                 fmt::format("is {}, which is no band here; give RINEX's digit, such as 1 for L1 or E1", digit));
    centre.band = band;
  }
  if (!centre.system && !centre.band) table.fail("band", "is missing; give a band, a system or both");
  return centre;
}

SpacecraftAntenna read_antenna(const TomlTable& root) {
  const TomlTable table = root.table("antenna", {"offset_m", "phase_centers", "boresight", "north", "type"});
  SpacecraftAntenna antenna{.offset = read_offset(table, "offset_m")};
  for (const TomlTable& entry : table.tables("phase_centers", {"system", "band", "offset_m"})) {
    const PhaseCentre centre = read_phase_centre(entry);
    const auto same = [&](const PhaseCentre& other) {
      return other.system == centre.system && other.band == centre.band;
    };
    if (std::ranges::any_of(antenna.phase_centres, same))
      entry.fail("offset_m", "is the second for these signals; remove one of them");
    antenna.phase_centres.push_back(centre);
  }
  if (table.has("type")) antenna.type = table.text("type");
  if (table.has("boresight")) antenna.boresight = read_direction(table, "boresight");
  if (table.has("north")) antenna.north = read_direction(table, "north");
  const Direction<Body> east = cross(antenna.north, antenna.boresight);
  if (norm(east) < 0.1) table.fail("north", "lies along the boresight; give a direction across it");
  antenna.north = direction_of(cross(antenna.boresight, east));
  return antenna;
}

/// These go into the headers of orbit files.
std::string read_name(const TomlTable& table, std::string_view key) {
  std::string name(trim(table.text(key)));
  if (name.empty() || std::ranges::any_of(name, [](unsigned char c) { return c < ' '; }))
    table.fail(key, "is not one line of text; give a name");
  return name;
}

std::string read_sp3_id(const TomlTable& root) {
  std::string id = root.text("sp3_id");
  if (id.size() != 3 || id[0] != 'L' || id.find_first_not_of("0123456789", 1) != std::string::npos || id == "L00")
    root.fail("sp3_id", fmt::format("is \"{}\"; give L and two digits, such as \"L09\"", id));
  return id;
}

}  // namespace

void read_attitude(const TomlTable& parent, Spacecraft& spacecraft) {
  const TomlTable table = parent.table("attitude", {"nadir", "forward", "yaw_deg", "pitch_deg", "roll_deg", "changes"});
  spacecraft.attitude_law = read_law(table, {});
  auto& changes = spacecraft.attitude_changes;
  changes.clear();
  for (const TomlTable& change :
       table.tables("changes", {"from_gps", "nadir", "forward", "yaw_deg", "pitch_deg", "roll_deg"})) {
    const GpsTime from = GpsTime::from_calendar(change.calendar("from_gps"));
    if (changes.lower_bound(from) != changes.end())
      change.fail("from_gps", "is not later than the change before it; put the changes in order of time");
    changes.emplace(from, read_law(change, spacecraft.attitude_law_at(from)));
  }
}

Spacecraft read_spacecraft(const std::filesystem::path& path) {
  return parse_spacecraft(read_text_file(path), path.string());
}

Spacecraft parse_spacecraft(std::string_view text, const std::string& file_name) {
  const TomlTable root = TomlTable::parse(text, file_name);
  // A later version's keys are not mistakes, so the version is judged first.
  if (root.integer("version", 1) != 1) root.fail("version", "is not 1, the only one known here; update Perigee");
  root.allow_only(
      {"version", "name", "sp3_id", "cospar_id", "mass_kg", "shape", "attitude", "antenna", "laser_reflector"});
  if (!root.has("version")) root.fail("version", "is missing; begin the file with version = 1");

  Spacecraft spacecraft{.name = read_name(root, "name"), .mass_kg = root.number("mass_kg", 0.01, 1e6)};
  if (root.has("sp3_id")) spacecraft.sp3_id = read_sp3_id(root);
  if (root.has("cospar_id")) spacecraft.cospar_id = read_name(root, "cospar_id");
  read_shape(root, spacecraft);
  read_attitude(root, spacecraft);
  spacecraft.antenna = read_antenna(root);
  if (root.has("laser_reflector"))
    spacecraft.laser_reflector = read_offset(root.table("laser_reflector", {"offset_m"}), "offset_m");
  return spacecraft;
}

}  // namespace perigee::nav
