#include "nav/formats/track_files.hpp"

#include <fmt/core.h>

#include <numeric>
#include <utility>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/csv_table.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav {
namespace {

void append(std::vector<TrackPoint>& track, const TrackPoint& point, const Line& line) {
  if (!track.empty() && point.time <= track.back().time)
    line.fail("this position is not later than the one before it", "put them in order of time, each once");
  const double radius_m = norm(point.position);
  if (radius_m < 6.3e6 || radius_m > 5e8) line.fail("this position is neither on the Earth nor near it", "give metres");
  track.push_back(point);
}

Position<Itrf> position_of(const Line& line, double latitude_deg, double longitude_deg, double height_m) {
  if (std::abs(latitude_deg) > 90 || std::abs(longitude_deg) > 360)
    line.fail(fmt::format("latitude {} and longitude {} are no place", latitude_deg, longitude_deg));
  return to_position({latitude_deg * radians_per_degree, longitude_deg * radians_per_degree, height_m});
}

std::vector<TrackPoint> read_csv(const std::filesystem::path& path, GpsTime start) {
  CsvTable table(path, {"time_gps", "time_utc", "time_s"});
  const bool cartesian = table.has("x_m");
  if (cartesian) table.require({"x_m", "y_m", "z_m"});
  if (!cartesian) table.require({"latitude_deg", "longitude_deg", "height_m"});
  const auto time_of = [&](const CsvTable::Row& row) {
    if (table.has("time_gps")) return row.time("time_gps");
    if (table.has("time_utc")) return row.time("time_utc", TimeScale::utc);
    const double elapsed_s = row.number("time_s");
    if (std::abs(elapsed_s) > 1e8) row.fail("time_s", "the seconds since the scenario's start");
    return start + Seconds{elapsed_s};
  };
  std::vector<TrackPoint> track;
  while (const auto row = table.next()) {
    const auto position = cartesian ? Position<Itrf>{row->number("x_m"), row->number("y_m"), row->number("z_m")}
                                    : position_of(row->line(), row->number("latitude_deg"),
                                                  row->number("longitude_deg"), row->number("height_m"));
    append(track, {time_of(*row), position}, row->line());
  }
  return track;
}

/// The fields of a sentence, whose checksum is checked if it has one.
std::vector<std::string_view> fields_of(const Line& line) {
  const std::string_view text = trim(line.text());
  const std::string_view body = text.substr(1, text.find('*') - 1);
  const int sum = std::accumulate(body.begin(), body.end(), 0, [](int all, unsigned char c) { return all ^ c; });
  if (body.size() + 1 < text.size() && to_lower(text.substr(body.size() + 2)) != fmt::format("{:02x}", sum))
    line.fail("the checksum is wrong", "remove the line");
  return split(body, ',');
}

/// A GGA sentence that ends within its checksum, or before its heights are complete.
bool is_cut(std::string_view sentence) {
  const std::size_t star = sentence.find('*');
  return star == std::string_view::npos ? split(sentence, ',').size() < 13 : sentence.size() < star + 3;
}

/// From "ddmm.mmmm".
double degrees_of(double packed) { return std::floor(packed / 100) + std::fmod(packed, 100) / 60; }

std::vector<TrackPoint> read_nmea(LineReader& lines, GpsTime start) {
  std::vector<TrackPoint> track;
  double last_of_day_s = 0;
  while (lines.peek()) {
    const Line line = lines.take("a sentence");
    if (!line.text().starts_with('$') || line.field(4, 3) != "GGA") continue;
    if (!lines.peek() && is_cut(trim(line.text()))) break;
    const auto fields = fields_of(line);
    if (fields.size() < 12) line.fail("the sentence is cut short", "remove the line");
    if (fields[6].empty() || fields[6] == "0") continue;
    const auto number = [&](std::size_t index, std::string_view what) {
      const auto value = parse_number(fields[index]);
      if (!value) line.fail(fmt::format("{} '{}' is not a number", what, fields[index]));
      return *value;
    };
    const double clock = number(1, "the time");
    const double of_day_s = 3600 * degrees_of(std::floor(clock / 100)) + std::fmod(clock, 100);
    const double step_s = std::remainder(of_day_s - std::exchange(last_of_day_s, of_day_s), seconds_per_day);
    // Some receivers give each fix under two talkers, such as GP and GN.
    if (!track.empty() && step_s == 0) continue;
    const double height_m = number(9, "the altitude") + (fields[11].empty() ? 0 : number(11, "the geoid's height"));
    append(track,
           {track.empty() ? start : track.back().time + Seconds{step_s},
            position_of(line, (fields[3] == "S" ? -1 : 1) * degrees_of(number(2, "the latitude")),
                        (fields[5] == "W" ? -1 : 1) * degrees_of(number(4, "the longitude")), height_m)},
           line);
  }
  return track;
}

/// A log may begin with a banner, or in the middle of a sentence.
bool skip_to_sentence(LineReader& lines) {
  constexpr int longest_banner = 50;
  for (int skipped = 0; skipped <= longest_banner && lines.peek(); ++skipped) {
    const std::string_view text = lines.peek()->text();
    if (text.starts_with('$') && text.find(',') != std::string_view::npos) return true;
    lines.take("a line");
  }
  return false;
}

}  // namespace

std::vector<TrackPoint> read_track(const std::filesystem::path& path, GpsTime start) {
  LineReader lines(path);
  const bool nmea = skip_to_sentence(lines);
  auto track = nmea ? read_nmea(lines, start) : read_csv(path, start);
  if (track.size() < 2) {
    throw DataError(fmt::format("{}: it holds fewer than two positions; give a {} for each", path.string(),
                                nmea ? "GGA sentence" : "row"));
  }
  return track;
}

}  // namespace perigee::nav
