#include "nav/formats/sinex.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

constexpr double seconds_per_year = 365.25 * seconds_per_day;

/// Site code, point code and solution number.
using Key = std::array<std::string_view, 3>;

Key read_key(const Line& line, std::size_t column) {
  return {line.field(column, 4), line.field(column + 5, 2), line.field(column + 8, 4)};
}

struct Estimates {
  Line first_line;
  GpsTime epoch;
  std::array<std::optional<double>, 3> position_m;
  std::array<std::optional<double>, 3> velocity_mps;
};

void read_estimate(const Line& line, std::map<Key, Estimates>& stations, StationCoordinates& coordinates) {
  const std::string_view type = line.field(8, 6);
  for (const std::string_view term : {"AEXP_", "TEXP_", "ALOG_", "TLOG_"}) {
    if (type.starts_with(term)) ++coordinates.post_seismic_terms;
  }
  const bool is_position = type.starts_with("STA");
  if (type.size() != 4 || (!is_position && !type.starts_with("VEL")) || type[3] < 'X' || type[3] > 'Z') return;
  const std::string_view unit = is_position ? "m" : "m/y";
  if (line.field(41, 4) != unit)
    line.fail(fmt::format("the unit of {} is '{}', not {}", type, line.field(41, 4), unit));

  Estimates& station = stations.try_emplace(read_key(line, 15), Estimates{line}).first->second;
  const double value = line.number(48, 21, "the estimate");
  if (is_position) {
    const auto epoch = read_sinex_time(line, line.field(28, 12), TimeScale::gps);
    if (!epoch) line.fail("the position has no epoch");
    station.epoch = *epoch;
    station.position_m.at(type[3] - 'X') = value;
  } else {
    station.velocity_mps.at(type[3] - 'X') = value / seconds_per_year;
  }
}

template <class Unit>
std::optional<Vector<Itrf, Unit>> whole_vector(const std::array<std::optional<double>, 3>& parts, const Line& line) {
  const auto& [x, y, z] = parts;
  if (x && y && z) return Vector<Itrf, Unit>{*x, *y, *z};
  if (x || y || z) line.fail("this station lacks one of x, y and z");
  return std::nullopt;
}

}  // namespace

StationCoordinates read_sinex(const std::filesystem::path& path) {
  LineReader lines(path);
  const Line first = lines.take("the header");
  if (!first.text().starts_with("%=SNX")) {
    first.fail("this is not the first line of a SINEX file", "check that it is the right file");
  }
  // SINEX times are UTC by the book and GPS time in most files. No station moves enough for it to matter.
  const TimeSpan file_span = read_sinex_span(first, first.field(33, 12), first.field(46, 12), TimeScale::gps);

  StationCoordinates coordinates;
  std::map<Key, Estimates> stations;
  std::map<Key, TimeSpan> spans;
  std::string_view block;
  while (true) {
    const Line line = lines.take("its blocks, before %ENDSNX");
    const char mark = line.text().front();
    if (line.text().starts_with("%ENDSNX")) break;
    if (mark == '*') continue;
    if (mark == '+' || mark == '-') {
      block = Words(line).next();
    } else if (block == "+SOLUTION/EPOCHS") {
      spans[read_key(line, 2)] = read_sinex_span(line, line.field(17, 12), line.field(30, 12), TimeScale::gps);
    } else if (block == "+SOLUTION/ESTIMATE") {
      read_estimate(line, stations, coordinates);
    }
  }

  for (const auto& [key, station] : stations) {
    const auto position = whole_vector<Metres>(station.position_m, station.first_line);
    if (!position) continue;
    coordinates.solutions.push_back({std::string(key[0]), spans.contains(key) ? spans.at(key) : file_span,
                                     station.epoch, *position,
                                     whole_vector<MetresPerSecond>(station.velocity_mps, station.first_line)});
  }
  return coordinates;
}

}  // namespace perigee::nav
