#include "nav/formats/bernese_dcb.hpp"

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

/// The number of `digits` digits that follows `keyword`, or zero.
int number_after(std::string_view title, std::string_view keyword, std::size_t digits) {
  const std::size_t place = title.find(keyword);
  if (place == std::string_view::npos) return 0;
  return static_cast<int>(parse_integer(title.substr(place + keyword.size(), digits)).value_or(0));
}

/// From "... YEAR 2020, MONTH 01", or for 30 days from "... ENDING D203, 2010" or "... ENDING DAY 203, 2010".
TimeSpan read_validity(const Line& line) {
  const std::string title = to_lower(line.text());
  const Calendar month{.year = number_after(title, "year ", 4), .month = number_after(title, "month ", 2), .day = 1};
  if (month.valid()) {
    const Calendar next{.year = month.year + month.month / 12, .month = month.month % 12 + 1, .day = 1};
    return {GpsTime::from_calendar(month), GpsTime::from_calendar(next)};
  }
  const std::string ending = title.substr(std::min(title.find("ending d"), title.size()));
  const int day = std::max(number_after(ending, "ending d", 3), number_after(ending, "ending day ", 3));
  const Calendar year{.year = number_after(ending, ", ", 4), .day = 1};
  if (day < 1 || !year.valid()) return TimeSpan::always();
  const GpsTime end = GpsTime::from_calendar(year) + Seconds{day * seconds_per_day};
  return {end - Seconds{30 * seconds_per_day}, end};
}

void read_bias(const Line& line, std::string_view kind, const TimeSpan& valid, BiasList& biases) {
  if (!line.field(7, 16).empty()) return;  // a station
  const auto satellite = read_satellite(line, line.field(1, 3));
  const double bias_m = line.number(27, 9, "the bias") * 1e-9 * speed_of_light_mps;
  // Only these two systems have P codes.
  if (!satellite || (satellite->system != System::gps && satellite->system != System::glonass)) return;
  const bool gps = satellite->system == System::gps;
  const char p_code = gps ? 'W' : 'P';
  const auto add = [&](ObservationCode first, ObservationCode second) {
    biases.differential.push_back({*satellite, first, second, valid, bias_m});
  };
  if (kind == "p1-p2") add({'1', p_code}, {'2', p_code});
  if (kind == "p1-c1") add({'1', p_code}, {'1', 'C'});
  if (kind == "p2-c2") {
    // RINEX 2's C2 is the civil signal however it was tracked.
    for (const char attribute : std::string_view(gps ? "CSLX" : "C")) add({'2', p_code}, {'2', attribute});
  }
}

}  // namespace

BiasList read_bernese_dcb(const std::filesystem::path& path) {
  LineReader lines(path);
  const TimeSpan valid = read_validity(lines.take("the header"));
  BiasList biases;
  std::string kind;
  bool in_table = false;
  // Some files hold a table of each kind.
  while (!in_table || lines.peek()) {
    const Line line = lines.take("the header of a table of differential code biases");
    const std::string text = to_lower(line.text());
    if (text.starts_with("differential (")) {
      kind = text.substr(14, 5);
      in_table = false;
      if (kind != "p1-p2" && kind != "p1-c1" && kind != "p2-c2") {
        line.fail("these biases are not P1-P2, P1-C1 or P2-C2", "use one of those, or a Bias-SINEX file");
      }
    } else if (text.starts_with("***")) {
      if (kind.empty()) line.fail("no line above says which biases these are");
      in_table = true;
    } else if (in_table) {
      read_bias(line, kind, valid, biases);
    }
  }
  return biases;
}

}  // namespace perigee::nav
