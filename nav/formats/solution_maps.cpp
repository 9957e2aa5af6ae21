#include "nav/formats/solution_maps.hpp"

#include <fmt/core.h>

#include <algorithm>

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

std::string json_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += is_control(c) ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
  }
  return escaped;
}

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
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
