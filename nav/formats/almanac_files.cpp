#include "nav/formats/almanac_files.hpp"

#include <fmt/core.h>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

SatelliteId satellite_of(const Line& line, double prn) {
  const auto number = static_cast<int>(std::clamp(prn, 0.0, 1000.0));
  if (number >= 193 && number <= 202) return {System::qzss, number - 192};
  if (number < 1 || number > 63) line.fail(fmt::format("{} is no PRN of GPS or QZSS", prn));
  return {System::gps, number};
}

GpsTime time_of(const Line& line, double week, double seconds, GpsTime reference) {
  if (week < 0 || week > 9999 || seconds < 0 || seconds >= seconds_per_week)
    line.fail(fmt::format("week {} and second {} are no time", week, seconds));
  return GpsTime::from_week(static_cast<int>(week + 1024 * std::round((reference.week() - week) / 1024)), seconds);
}

/// Both formats give the node at the start of the week.
Almanac finished(Almanac almanac, const Line& line) {
  if (almanac.eccentricity < 0 || almanac.eccentricity >= 0.5 || almanac.sqrt_a < 4000 || almanac.sqrt_a > 8000)
    line.fail(fmt::format("the elements of {} describe no orbit", to_string(almanac.satellite)));
  almanac.node_rad -= earth_rotation_radps * almanac.toa.seconds_of_week();
  return almanac;
}

Almanac read_yuma_block(LineReader& lines, GpsTime reference) {
  const Line title = lines.take("an almanac");
  if (!title.text().starts_with('*')) title.fail("a line of stars should open the next almanac here");
  const auto value = [&](std::string_view label) {
    const Line line = lines.take("an almanac");
    const std::size_t colon = line.text().find(':');
    if (colon == std::string_view::npos || !to_lower(trim(line.text())).starts_with(label))
      line.fail(fmt::format("the line that begins with '{}' should be here", label));
    return Words(line, colon + 2).number(label);
  };
  Almanac almanac{.satellite = satellite_of(title, value("id"))};
  almanac.healthy = value("health") == 0;
  almanac.eccentricity = value("eccentricity");
  const double seconds = value("time of");
  almanac.inclination_rad = value("orbital incl");
  almanac.node_rate_radps = value("rate of right");
  almanac.sqrt_a = value("sqrt");
  almanac.node_rad = value("right ascen");
  almanac.perigee_rad = value("argument of");
  almanac.mean_anomaly_rad = value("mean anom");
  almanac.af0_s = value("af0");
  almanac.af1 = value("af1");
  almanac.toa = time_of(title, value("week"), seconds, reference);
  return finished(almanac, title);
}

Almanac read_sem_block(LineReader& lines, GpsTime toa) {
  const Line first = lines.take("an almanac");
  const auto row = [&] { return Words(lines.take("an almanac")); };
  const auto triple = [&] {
    Words words = row();
    return std::array{words.number("an element"), words.number("an element"), words.number("an element")};
  };
  Almanac almanac{.satellite = satellite_of(first, Words(first).number("the PRN")), .toa = toa};
  row().integer("the vehicle's number");
  row().integer("the accuracy");
  // Angles are in semicircles, and the inclination counts from 54 degrees.
  const auto [eccentricity, inclination, node_rate] = triple();
  const auto [sqrt_a, node, perigee] = triple();
  const auto [mean_anomaly, af0_s, af1] = triple();
  almanac.eccentricity = eccentricity;
  almanac.inclination_rad = (0.3 + inclination) * pi;
  almanac.node_rate_radps = node_rate * pi;
  almanac.sqrt_a = sqrt_a;
  almanac.node_rad = node * pi;
  almanac.perigee_rad = perigee * pi;
  almanac.mean_anomaly_rad = mean_anomaly * pi;
  almanac.af0_s = af0_s;
  almanac.af1 = af1;
  almanac.healthy = row().integer("the health") == 0;
  row().integer("the configuration");
  return finished(almanac, first);
}

}  // namespace

std::vector<Almanac> read_almanac(const std::filesystem::path& path, GpsTime reference) {
  LineReader lines(path);
  std::vector<Almanac> almanacs;
  if (lines.peek() && lines.peek()->text().starts_with('*')) {
    while (lines.peek()) almanacs.push_back(read_yuma_block(lines, reference));
    return almanacs;
  }
  const Line title = lines.take("the header");
  const auto count = parse_integer(Words(title).next());
  if (!count || *count < 1 || *count > 99)
    title.fail("this is the first line of neither a YUMA nor a SEM almanac", "check that it is the right file");
  const Line date = lines.take("the header");
  Words words(date);
  const double week = words.number("the week");
  const GpsTime toa = time_of(date, week, words.number("the time of week"), reference);
  while (std::ssize(almanacs) < *count) almanacs.push_back(read_sem_block(lines, toa));
  return almanacs;
}

}  // namespace perigee::nav
