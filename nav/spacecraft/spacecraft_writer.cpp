#include <fmt/core.h>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/spacecraft/spacecraft_file.hpp"

namespace perigee::nav {
namespace {

std::string toml_text(std::string_view text) {
  std::string out = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') out += '\\';
    out += letter;
  }
  return out + '"';
}

template <class Unit>
std::string list(const Vector<Body, Unit>& v) {
  return fmt::format("[{:.12g}, {:.12g}, {:.12g}]", v.x, v.y, v.z);
}

template <class Part>
std::string part_table(std::string_view key, const Part& part, std::string_view direction_key,
                       const Direction<Body>& direction) {
  return fmt::format("\n[[shape.{}]]\narea_m2 = {}\n{} = {}\nvisible = [{}, {}]\ninfrared = [{}, {}]\n", key,
                     part.area_m2, direction_key, list(direction), part.visible.specular, part.visible.diffuse,
                     part.infrared.specular, part.infrared.diffuse);
}

std::string shape_tables(const Spacecraft& spacecraft) {
  const Shape& shape = spacecraft.shape;
  std::string text = fmt::format("\n[shape]\ndrag_coefficient = {}\n", spacecraft.drag_coefficient);
  if (shape.sphere_area_m2 > 0)
    text += fmt::format("sphere_area_m2 = {}\nradiation_coefficient = {}\n", shape.sphere_area_m2,
                        shape.radiation_coefficient);
  for (const Plate& plate : shape.plates) text += part_table("plates", plate, "normal", plate.normal);
  for (const Wing& wing : shape.wings) text += part_table("wings", wing, "axis", wing.axis);
  return text;
}

std::string law_keys(const AttitudeLaw& law) {
  constexpr std::array forward_names{"velocity", "ground-track", "sun"};
  return fmt::format("nadir = \"{}\"\nforward = \"{}\"\nyaw_deg = {:.12g}\npitch_deg = {:.12g}\nroll_deg = {:.12g}\n",
                     law.nadir == AttitudeLaw::Nadir::geodetic ? "geodetic" : "geocentric",
                     forward_names.at(static_cast<int>(law.forward)), law.yaw_rad / radians_per_degree,
                     law.pitch_rad / radians_per_degree, law.roll_rad / radians_per_degree);
}

std::string antenna_tables(const SpacecraftAntenna& antenna) {
  std::string text = fmt::format("\n[antenna]\noffset_m = {}\nboresight = {}\nnorth = {}\n", list(antenna.offset),
                                 list(antenna.boresight), list(antenna.north));
  if (!antenna.type.empty()) text += fmt::format("type = {}\n", toml_text(antenna.type));
  for (const PhaseCentre& centre : antenna.phase_centres) {
    text += fmt::format("\n[[antenna.phase_centers]]\noffset_m = {}\n", list(centre.offset));
    if (centre.system) text += fmt::format("system = \"{}\"\n", to_lower(system_name(*centre.system)));
    if (centre.band) text += fmt::format("band = {}\n", *centre.band);
  }
  return text;
}

}  // namespace

std::string format_spacecraft(const Spacecraft& spacecraft) {
  std::string text = fmt::format("version = 1\nname = {}\nsp3_id = \"{}\"\nmass_kg = {}\n", toml_text(spacecraft.name),
                                 spacecraft.sp3_id, spacecraft.mass_kg);
  if (!spacecraft.cospar_id.empty()) text += fmt::format("cospar_id = {}\n", toml_text(spacecraft.cospar_id));
  text += fmt::format("{}\n[attitude]\n{}", shape_tables(spacecraft), law_keys(spacecraft.attitude_law));
  for (const auto& [from, law] : spacecraft.attitude_changes)
    text += fmt::format("\n[[attitude.changes]]\nfrom_gps = {}\n{}", to_iso8601(from, 6), law_keys(law));
  text += antenna_tables(spacecraft.antenna);
  if (spacecraft.laser_reflector)
    text += fmt::format("\n[laser_reflector]\noffset_m = {}\n", list(*spacecraft.laser_reflector));
  return text;
}

}  // namespace perigee::nav
