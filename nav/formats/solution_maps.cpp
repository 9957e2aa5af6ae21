#include "nav/formats/solution_maps.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "core/constants.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::nav {
namespace {

/// Longitude, latitude and height above the ellipsoid, the order of both formats.
std::string coordinates_of(const SolutionRow& row) {
  const Geodetic site = to_geodetic(row.position);
  return fmt::format("{:.9f},{:.9f},{:.4f}", site.longitude_rad / radians_per_degree,
                     site.latitude_rad / radians_per_degree, site.height_m);
}

bool is_control(char c) { return static_cast<unsigned char>(c) < ' '; }

/// Of the character that the text starts with. Zero unless it is UTF-8, and one that XML allows.
std::size_t character_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const auto size = static_cast<std::size_t>(std::countl_one(lead));
  if (size < 2 || size > 4 || size > text.size()) return 0;
  unsigned code = lead & (0x7fU >> size);
  for (const char c : text.substr(1, size - 1)) {
    if ((c & 0xc0) != 0x80) return 0;
    code = code << 6 | (c & 0x3f);
  }
  constexpr std::array least{0x80U, 0x800U, 0x10000U};
  const bool forbidden = (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
  return code < least[size - 2] || forbidden ? 0 : size;
}

/// One Latin-1 letter in a marker's name would make a viewer refuse the whole file.
std::string as_utf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t size = character_size(text);
    valid += size > 0 ? text.substr(0, size) : "\ufffd";
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return valid;
}

std::string json_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : as_utf8(text)) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += is_control(c) ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return escaped;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : as_utf8(text)) {
    switch (c) {
      case '&': escaped += "&amp;"; break;
      case '<': escaped += "&lt;"; break;
      case '>': escaped += "&gt;"; break;
      default: escaped += is_control(c) ? ' ' : c;  // XML has no way to write most of them
    }
  }
  return escaped;
}

std::string geojson_feature(std::string_view type, std::string_view coordinates, std::string_view properties) {
  return fmt::format(R"({{"type":"Feature","geometry":{{"type":"{}","coordinates":[{}]}},"properties":{{{}}}}})", type,
                     coordinates, properties);
}

/// A viewer takes heights to be above sea level, which would bury or float a track on the ground by up to 100 m.
std::string_view kml_altitude_mode(std::span<const SolutionRow> rows) {
  constexpr double above_all_land_m = 9000;
  const auto aloft = [](const SolutionRow& row) { return to_geodetic(row.position).height_m > above_all_land_m; };
  return std::ranges::any_of(rows, aloft) ? "absolute" : "clampToGround";
}

std::string kml_style(SolutionStatus status, std::string_view colour_abgr) {
  return fmt::format("<Style id=\"{}\"><IconStyle><color>{}</color><scale>0.4</scale></IconStyle></Style>\n",
                     name_of(status), colour_abgr);
}

}  // namespace

void write_geojson(const std::filesystem::path& path, std::span<const SolutionRow> rows, std::string_view name) {
  const std::string named = fmt::format(R"("name":"{}")", json_escaped(name));
  std::string line;
  std::string points;
  for (const SolutionRow& row : rows) {
    const std::string coordinates = coordinates_of(row);
    const std::string properties =
        fmt::format(R"("time_gps":"{}","status":"{}")", to_iso8601(row.time), name_of(row.status));
    line += fmt::format("{}[{}]", line.empty() ? "" : ",", coordinates);
    points += (points.empty() ? "" : ",\n") + geojson_feature("Point", coordinates, properties);
  }
  const std::string track = rows.size() > 1 ? geojson_feature("LineString", line, named) + ",\n" : "";
  write_whole_file(
      path, fmt::format("{{\"type\":\"FeatureCollection\",{},\"features\":[\n{}{}\n]}}\n", named, track, points));
}

void write_kml(const std::filesystem::path& path, std::span<const SolutionRow> rows, std::string_view name) {
  const std::string mode = fmt::format("<altitudeMode>{}</altitudeMode>", kml_altitude_mode(rows));
  std::string line;
  std::string points;
  for (const SolutionRow& row : rows) {
    const std::string coordinates = coordinates_of(row);
    line += coordinates + '\n';
    points += fmt::format(
        "<Placemark><TimeStamp><when>{}Z</when></TimeStamp><styleUrl>#{}</styleUrl>"
        "<Point>{}<coordinates>{}</coordinates></Point></Placemark>\n",
        to_iso8601(row.time.utc(3)), name_of(row.status), mode, coordinates);
  }
  std::string text = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\">\n"
      "<Document>\n<name>{}</name>\n",
      xml_escaped(name));
  text += kml_style(SolutionStatus::single, "ff0000ff") + kml_style(SolutionStatus::floating, "ff00aaff") +
          kml_style(SolutionStatus::fixed, "ff00c000");
  if (rows.size() > 1) {
    text += fmt::format(
        "<Placemark><name>track</name><LineString>{}<coordinates>\n{}</coordinates></LineString></Placemark>\n", mode,
        line);
  }
  write_whole_file(path, text + "<Folder>\n<name>epochs</name>\n" + points + "</Folder>\n</Document>\n</kml>\n");
}

}  // namespace perigee::nav
