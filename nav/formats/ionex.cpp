#include "nav/formats/ionex.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/constants.hpp"
#include "nav/formats/product_fields.hpp"
#include "nav/formats/rinex_header.hpp"

namespace perigee::nav {
namespace {

constexpr int values_per_line = 16;
constexpr int missing_value = 9999;

struct Header {
  /// With the shell and the grid, and no values.
  TecMap blank;
  int maps = 0;
  int exponent = -1;
};

/// From the first value, the last and the step, six columns each.
GridAxis read_axis(const Line& line, std::size_t column) {
  const double first_deg = line.number(column, 6, "the grid's start");
  const double step_deg = line.number(column + 12, 6, "the grid's step");
  const double steps = (line.number(column + 6, 6, "the grid's end") - first_deg) / step_deg;
  if (!(steps >= 1 && steps <= 3600) || std::abs(steps - std::round(steps)) > 1e-6) {
    line.fail("the grid's step does not lead from its start to its end");
  }
  return {first_deg, step_deg, static_cast<int>(std::lround(steps)) + 1};
}

int read_exponent(const Line& line) {
  const int exponent = Words(line).integer("the exponent");
  if (std::abs(exponent) > 9) line.fail(fmt::format("{} is not a likely exponent", exponent));
  return exponent;
}

/// Hour 24 is common here.
GpsTime read_epoch(const Line& line) {
  const int hour = line.integer(19, 6, "the hour");
  const Calendar utc{line.integer(1, 6, "the year"),    line.integer(7, 6, "the month"),
                     line.integer(13, 6, "the day"),    hour == 24 ? 0 : hour,
                     line.integer(25, 6, "the minute"), line.number(31, 6, "the second")};
  if (!utc.valid()) line.fail(fmt::format("'{}' is not a date and time", line.field(1, 36)));
  return GpsTime::from_utc((GpsTime::from_calendar(utc) + Seconds{hour == 24 ? seconds_per_day : 0}).calendar());
}

/// P1 - P2, which only GPS and GLONASS have.
void read_bias(const Line& line, BiasList& biases) {
  const auto satellite = read_satellite(line, line.field(4, 3));
  if (!satellite || (satellite->system != System::gps && satellite->system != System::glonass)) return;
  const double bias_m = line.number(7, 10, "the bias") * 1e-9 * speed_of_light_mps;
  if (const auto codes = clock_reference_codes(satellite->system)) {
    biases.differential.push_back({*satellite, codes->first, codes->second, {}, bias_m});
  }
}

Header read_header(LineReader& lines, BiasList& biases) {
  const Line first = lines.take("the header");
  if (rinex_label(first) != "ionex version / type") {
    first.fail("this is not the first line of an IONEX file", "check that it is the right file");
  }
  Header header;
  double base_km = 0;
  double height_km = 0;
  while (true) {
    const Line line = lines.take("the header");
    const std::string label = rinex_label(line);
    if (label == "# of maps in file") header.maps = Words(line).integer("the number of maps");
    if (label == "base radius") base_km = Words(line).number("the base radius");
    if (label == "hgt1 / hgt2 / dhgt") height_km = line.number(3, 6, "the shell's height");
    if (label == "lat1 / lat2 / dlat") header.blank.latitudes = read_axis(line, 3);
    if (label == "lon1 / lon2 / dlon") header.blank.longitudes = read_axis(line, 3);
    if (label == "exponent") header.exponent = read_exponent(line);
    if (label == "prn / bias / rms") read_bias(line, biases);
    if (label == "map dimension" && Words(line).integer("the dimension") != 2) {
      line.fail("only two-dimensional maps are read", "use a single-layer product");
    }
    if (label != "end of header") continue;
    if (base_km <= 0 || height_km <= 0 || header.blank.latitudes.count == 0 || header.blank.longitudes.count == 0) {
      line.fail("the header lacks the base radius, the shell's height or the grid");
    }
    header.blank.shell_radius_m = 1e3 * (base_km + height_km);
    return header;
  }
}

/// An EXPONENT line among the rows holds from there on.
std::vector<float> read_values(LineReader& lines, Header& header) {
  const GridAxis& latitudes = header.blank.latitudes;
  const GridAxis& longitudes = header.blank.longitudes;
  std::vector<float> values;
  for (int row = 0; row < latitudes.count; ++row) {
    Line line = lines.take("a map");
    if (rinex_label(line) == "exponent") {
      header.exponent = read_exponent(line);
      line = lines.take("a map");
    }
    const double latitude_deg = latitudes.first_deg + row * latitudes.step_deg;
    if (rinex_label(line) != "lat/lon1/lon2/dlon/h" || read_axis(line, 9) != longitudes ||
        std::abs(line.number(3, 6, "the latitude") - latitude_deg) > 0.06) {
      line.fail(fmt::format("the row of the header's grid at latitude {} should start here", latitude_deg));
    }
    const double unit_tecu = std::pow(10.0, header.exponent);
    for (int column = 0; column < longitudes.count; ++column) {
      if (column % values_per_line == 0) line = lines.take("a map");
      const int value = line.integer(1 + 5 * (column % values_per_line), 5, "a value of the map");
      values.push_back(value == missing_value ? NAN : static_cast<float>(value * unit_tecu));
    }
  }
  const Line end = lines.take("a map");
  if (!rinex_label(end).starts_with("end of")) end.fail("the map should end here");
  return values;
}

}  // namespace

TecTable read_ionex(const std::filesystem::path& path) {
  LineReader lines(path);
  TecTable table;
  Header header = read_header(lines, table.biases);
  while (lines.peek() ? rinex_label(*lines.peek()) != "end of file" : std::ssize(table.maps) < header.maps) {
    const Line start = lines.take("its maps");
    const std::string label = rinex_label(start);
    if (label == "comment") continue;
    if (!label.starts_with("start of") || !label.ends_with("map")) start.fail("a map should start here");
    const Line epoch = lines.take("a map");
    const GpsTime time = read_epoch(epoch);
    std::vector<float> values = read_values(lines, header);

    if (label == "start of tec map") {
      if (!table.maps.empty() && time <= table.maps.back().time) epoch.fail("this map is not later than the last");
      TecMap& map = table.maps.emplace_back(header.blank);
      map.time = time;
      map.tec_tecu = std::move(values);
    } else if (label == "start of rms map") {
      const auto map = std::ranges::find(table.maps, time, &TecMap::time);
      if (map == table.maps.end()) epoch.fail("this RMS map has no TEC map of the same epoch before it");
      map->rms_tecu = std::move(values);
    }
  }
  if (table.maps.empty()) lines.take("its maps").fail("the file holds no TEC map", "get it again");
  for (DifferentialBias& bias : table.biases.differential) {
    // At least a second long, so that a lone map's biases have a time too.
    bias.valid = {table.maps.front().time, std::max(table.maps.back().time, table.maps.front().time + Seconds{1})};
  }
  return table;
}

}  // namespace perigee::nav
