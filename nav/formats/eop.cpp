#include "nav/formats/eop.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

constexpr double last_mjd = 99'999;

GpsTime read_time(const Line& line, double mjd) {
  if (mjd < 0 || mjd > last_mjd) line.fail(fmt::format("{} is not a Modified Julian Date", mjd));
  return from_utc_mjd(mjd);
}

void append(EopTable& table, const EopSample& sample, const Line& line) {
  const EarthOrientation& values = sample.values;
  if (std::hypot(values.pole_x_rad, values.pole_y_rad) > 2 * radians_per_arcsecond ||
      std::abs(values.ut1_minus_utc_s) > 1 || std::abs(values.length_of_day_excess_s) > 0.01 ||
      std::hypot(values.dx_rad, values.dy_rad) > 0.02 * radians_per_arcsecond) {
    line.fail("these are not likely values of the pole, UT1 - UTC, the length of day, dX and dY",
              "check the columns and their units");
  }
  if (!table.empty() && sample.time < table.back().time) line.fail("this row is earlier than the one before it");
  // Where one day's solution ends and the next starts, ERP files give both.
  if (!table.empty() && sample.time == table.back().time) table.pop_back();
  table.push_back(sample);
}

EopSample read_erp_row(const Line& line, bool against_tai) {
  constexpr double radians_per_unit = 1e-6 * radians_per_arcsecond;
  Words words(line);
  EopSample sample{.time = read_time(line, words.number("the date")),
                   .values = {.pole_x_rad = words.number("the pole's x") * radians_per_unit,
                              .pole_y_rad = words.number("the pole's y") * radians_per_unit,
                              .ut1_minus_utc_s = words.number("UT1 - UTC") * 1e-7,
                              .length_of_day_excess_s = words.number("the length of day") * 1e-7}};
  constexpr int tai_minus_gps_s = 19;
  if (against_tai) sample.values.ut1_minus_utc_s += tai_minus_gps_s + sample.time.leap_seconds();
  words.word("the first standard deviation");  // so the values before it are whole
  words.skip(6);
  if (!trim(words.rest()).empty()) {
    sample.pole_x_rate_radps = words.number("the rate of x") * radians_per_unit / seconds_per_day;
    sample.pole_y_rate_radps = words.number("the rate of y") * radians_per_unit / seconds_per_day;
  }
  return sample;
}

/// Series 20 has an hour before the date, rates, and the length of day after dX and dY.
EopSample read_c04_row(const Line& line) {
  Words words(line);
  words.skip(3);
  const double fourth = words.number("the date");
  const bool series_20 = fourth < 24;
  EopSample sample{.time = read_time(line, series_20 ? words.number("the date") : fourth), .has_celestial_pole = true};
  EarthOrientation& values = sample.values;
  values.pole_x_rad = words.number("the pole's x") * radians_per_arcsecond;
  values.pole_y_rad = words.number("the pole's y") * radians_per_arcsecond;
  values.ut1_minus_utc_s = words.number("UT1 - UTC");
  if (!series_20) values.length_of_day_excess_s = words.number("the length of day");
  values.dx_rad = words.number("dX") * radians_per_arcsecond;
  values.dy_rad = words.number("dY") * radians_per_arcsecond;
  if (series_20) {
    words.skip(2);
    values.length_of_day_excess_s = words.number("the length of day");
  }
  words.word("the first standard deviation");
  return sample;
}

bool is_finals_row(const Line& line) {
  return line.field(13, 1) == "." && parse_number(line.field(8, 8)) && parse_integer(line.field(5, 2));
}

/// Bulletin A's values, which every row has.
EopSample read_finals_row(const Line& line, const EopTable& before) {
  constexpr double radians_per_mas = 1e-3 * radians_per_arcsecond;
  const auto dx_mas = line.number_or_blank(98, 9, "dX");
  EopSample sample{.time = read_time(line, line.number(8, 8, "the date")),
                   .values = {.pole_x_rad = line.number(19, 9, "the pole's x") * radians_per_arcsecond,
                              .pole_y_rad = line.number(38, 9, "the pole's y") * radians_per_arcsecond,
                              .ut1_minus_utc_s = line.number(59, 10, "UT1 - UTC"),
                              .dx_rad = dx_mas.value_or(0) * radians_per_mas,
                              .dy_rad = dx_mas ? line.number(117, 9, "dY") * radians_per_mas : 0},
                   .has_celestial_pole = dx_mas.has_value(),
                   .predicted = line.field(17, 1) == "P" || line.field(58, 1) == "P"};
  if (const auto excess_ms = line.number_or_blank(80, 7, "the length of day")) {
    sample.values.length_of_day_excess_s = *excess_ms * 1e-3;
  } else if (!before.empty() && before.back().time < sample.time) {
    const double lost_s = std::remainder(before.back().values.ut1_minus_utc_s - sample.values.ut1_minus_utc_s, 1);
    sample.values.length_of_day_excess_s = lost_s * seconds_per_day / (sample.time - before.back().time).count();
  }
  return sample;
}

bool starts_with_number(const Line& line) { return parse_number(Words(line).next()).has_value(); }

}  // namespace

EopTable read_erp(const std::filesystem::path& path) {
  LineReader lines(path);
  const Line first = lines.take("the header");
  Words opening(first);
  if (to_lower(opening.next()) != "version" || parse_number(opening.next()) != 2) {
    first.fail("this is not the first line of an ERP file of version 2", "check that it is the right file");
  }
  Line titles = lines.take("the header");
  while (to_lower(Words(titles).next()) != "mjd") titles = lines.take("the header, before a line that starts with MJD");
  const std::string names = to_lower(titles.text());
  if (names.find("ut1r") != std::string::npos) titles.fail("UT1R lacks the zonal tides", "use a file with UT1");

  EopTable table;
  // The line of units may start with "10**-6", which is no number.
  while (!lines.peek() || !starts_with_number(*lines.peek())) lines.take("the header");
  while (lines.peek()) {
    const Line line = lines.take("a row");
    append(table, read_erp_row(line, names.find("tai") != std::string::npos), line);
  }
  return table;
}

EopTable read_iers_eop(const std::filesystem::path& path) {
  LineReader lines(path);
  while (!lines.peek() || !starts_with_number(*lines.peek())) {
    const Line line = lines.take("the header");
    if (to_lower(line.text()).find("dpsi") != std::string::npos) {
      line.fail("this series has dPsi and dEpsilon", "use the one with dX and dY");
    }
  }
  const Line first = *lines.peek();
  const bool finals = is_finals_row(first);
  EopTable table;
  while (lines.peek()) {
    const Line line = lines.take("a row");
    if (finals && is_finals_row(line) && line.field(17, 52).empty()) continue;  // dates that wait for their values
    const EopSample sample = finals ? read_finals_row(line, table) : read_c04_row(line);
    if (sample.time >= GpsTime{}) append(table, sample, line);
  }
  if (table.empty()) first.fail("the file has no values after 1980", "get a newer one");
  return table;
}

}  // namespace perigee::nav
