#include <fmt/core.h>

#include <algorithm>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/formats/line_reader.hpp"
#include "nav/formats/solution_reader.hpp"

namespace perigee::nav {
namespace {

/// What the heading says of the rows under it.
struct Layout {
  bool geodetic = false;
  /// Angles are degrees, minutes and seconds.
  bool sexagesimal = false;
  /// How far the clock is ahead of UTC. Empty for GPS time.
  std::optional<Seconds> zone;
};

/// Empty for any other comment.
std::optional<Layout> parse_heading(const Line& line) {
  const std::string text = to_lower(line.text());
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (has("height=") && !has("wgs84/ellipsoidal")) {
    line.fail("the positions are not on the WGS 84 ellipsoid", "have RTKLIB write x/y/z, with -e");
  }
  if (has("e-baseline(m)")) line.fail("the rows are baselines", "have RTKLIB write x/y/z, with -e");
  if (!has("x-ecef(m)") && !has("latitude(d")) return std::nullopt;
  Layout layout{.geodetic = has("latitude(d"), .sexagesimal = has("latitude(d'")};
  if (has(" utc")) layout.zone = Seconds{0};
  if (has(" jst")) layout.zone = std::chrono::hours{9};
  return layout;
}

/// The numbers of a row, one after the other.
class Words {
 public:
  explicit Words(const Line& line) : line_(line), rest_(line.text()) {}

  double take(std::string_view what) {
    constexpr std::string_view separators = " \t,;/:";
    rest_.remove_prefix(std::min(rest_.find_first_not_of(separators), rest_.size()));
    const std::string_view word = rest_.substr(0, rest_.find_first_of(separators));
    rest_.remove_prefix(word.size());
    if (word.empty()) line_.fail(fmt::format("the row ends before {}", what));
    const auto value = parse_number(word);
    if (!value) line_.fail(fmt::format("{} is '{}', not a number", what, word));
    return *value;
  }

  int take_count(std::string_view what) {
    const double value = take(what);
    if (value < 0 || value > 1e5 || value != std::round(value)) line_.fail(fmt::format("{} is {}", what, value));
    return static_cast<int>(value);
  }

 private:
  const Line& line_;
  std::string_view rest_;
};

GpsTime take_time(Words& words, const Line& line, const Layout& layout) {
  GpsTime reading;
  if (line.text().find('/') == std::string_view::npos) {
    const int week = words.take_count("the week");
    const double seconds = words.take("the time of week");
    if (seconds < 0 || seconds > seconds_per_week) line.fail(fmt::format("{} is no time of week", seconds));
    reading = GpsTime::from_week(week, seconds);
  } else {
    const Calendar calendar{words.take_count("the year"), words.take_count("the month"),  words.take_count("the day"),
                            words.take_count("the hour"), words.take_count("the minute"), words.take("the second")};
    if (!calendar.valid()) line.fail(fmt::format("'{}' is no date and time", line.field(1, 23)));
    reading = GpsTime::from_calendar(calendar);
  }
  return layout.zone ? GpsTime::from_utc((reading - *layout.zone).calendar()) : reading;
}

double take_angle_rad(Words& words, const Layout& layout, std::string_view what) {
  const double degrees = words.take(what);
  if (!layout.sexagesimal) return degrees * radians_per_degree;
  const double minutes = words.take(what);
  const double seconds = words.take(what);
  return (degrees + std::copysign(minutes / 60 + seconds / 3600, degrees)) * radians_per_degree;
}

SolutionStatus status_of(int quality) {
  constexpr int fix = 1;
  constexpr int rtk_float = 2;
  constexpr int ppp = 6;
  if (quality == fix) return SolutionStatus::fixed;
  return quality == rtk_float || quality == ppp ? SolutionStatus::floating : SolutionStatus::single;
}

SolutionRow parse_row(const Line& line, const Layout& layout) {
  Words words(line);
  SolutionRow row{.time = take_time(words, line, layout)};
  if (layout.geodetic) {
    row.position = to_position({take_angle_rad(words, layout, "the latitude"),
                                take_angle_rad(words, layout, "the longitude"), words.take("the height")});
  } else {
    row.position = {words.take("x"), words.take("y"), words.take("z")};
  }
  row.status = status_of(words.take_count("the quality"));
  row.satellites = words.take_count("the number of satellites");

  // Each is the root of a variance or a covariance, with the sign of the latter.
  std::array<double, 6> roots_m{};
  for (double& root_m : roots_m) root_m = words.take("a standard deviation");
  if (layout.geodetic) {
    row.set_sigmas({.east = roots_m[1], .north = roots_m[0], .up = roots_m[2]});
  } else {
    const auto m2 = [&](std::size_t i) { return roots_m.at(i) * std::abs(roots_m.at(i)); };
    row.covariance = PositionCovariance{{{{m2(0), m2(3), m2(5)}, {m2(3), m2(1), m2(4)}, {m2(5), m2(4), m2(2)}}}};
  }
  words.take("the age");
  row.ratio = words.take("the ratio");
  return row;
}

}  // namespace

std::vector<SolutionRow> read_rtklib_pos(const std::filesystem::path& path) {
  LineReader lines(path);
  std::optional<Layout> layout;
  std::vector<SolutionRow> rows;
  while (lines.peek()) {
    const Line line = lines.take("a row");
    if (line.text().starts_with('%')) {
      if (const auto heading = parse_heading(line)) layout = heading;
    } else if (layout) {
      rows.push_back(parse_row(line, *layout));
    } else {
      line.fail("no heading names the columns", "have RTKLIB write its header");
    }
  }
  std::ranges::stable_sort(rows, {}, &SolutionRow::time);
  return rows;
}

}  // namespace perigee::nav
