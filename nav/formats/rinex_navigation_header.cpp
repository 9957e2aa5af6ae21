#include "nav/formats/rinex_navigation_header.hpp"

#include <fmt/core.h>

#include <array>
#include <map>

#include "core/satellite.hpp"
#include "core/text.hpp"
#include "nav/formats/rinex_header.hpp"
#include "nav/formats/rinex_parameters.hpp"
#include "nav/messages/field.hpp"

namespace perigee::nav {
namespace {

using Coefficients = std::array<double, 4>;

/// The system letter of a RINEX 2 file, from its type.
char system_of(const Line& first) {
  const std::string type = to_lower(first.field(21, 1));
  if (type == "n") return first.field(41, 1).empty() ? 'G' : first.field(41, 1).front();
  if (type == "g") return 'R';
  if (type == "h") return 'S';
  if (type == "e" || type == "j" || type == "c") return type.front();
  first.fail(fmt::format("this RINEX file holds '{}'", first.field(21, 20)), "give a navigation file");
}

NavigationHeader parse_first_line(const Line& line) {
  if (rinex_label(line) != "rinex version / type") {
    line.fail("this is not RINEX, which opens with 'RINEX VERSION / TYPE' in column 61", "give a navigation file");
  }
  const double version = line.number(1, 9, "the version");
  if (version < 2 || version >= 5) line.fail(fmt::format("RINEX {} is unknown", version), "convert it to 2, 3 or 4");
  return {.major_version = static_cast<int>(version), .system = system_of(line)};
}

Coefficients parse_coefficients(const Line& line, std::size_t column, std::size_t count) {
  Coefficients values{};
  for (std::size_t i = 0; i < count; ++i) values.at(i) = line.number(column + 12 * i, 12, "an ionosphere coefficient");
  return values;
}

/// `columns` bound a0, a1, the time of week and the week.
TimeOffset parse_time_offset(const Line& line, const std::array<std::size_t, 5>& columns) {
  const auto width = [&](std::size_t i) { return columns.at(i + 1) - columns.at(i); };
  // GLONASS's offsets have neither a rate nor a time.
  const auto integer = [&](std::size_t i, std::string_view what) {
    return line.field(columns.at(i), width(i)).empty() ? 0 : line.integer(columns.at(i), width(i), what);
  };
  return {.reference = GpsTime::from_week(integer(3, "the reference week"), integer(2, "the reference time")),
          .a0_s = line.number(columns[0], width(0), "A0"),
          .a1 = line.number_or_blank(columns[1], width(1), "A1").value_or(0)};
}

/// Only a line that announces a leap second says more than `GpsTime` knows.
std::optional<LeapSeconds> parse_leap_seconds(const Line& line) {
  if (line.field(19, 6).empty() || line.field(25, 3) == "BDS") return std::nullopt;
  return LeapSeconds{.current_s = line.integer(1, 6, "the leap second count"),
                     .announced_s = line.integer(7, 6, "the future leap second count"),
                     .week = line.integer(13, 6, "the leap second's week"),
                     .day = line.integer(19, 6, "the leap second's day")};
}

class ParameterParser {
 public:
  explicit ParameterParser(char system) : system_(system_from_letter(system)) {}

  void parse(const Line& line) {
    const std::string label = rinex_label(line);
    if (label == "ionospheric corr") parse_ionosphere(line, to_lower(line.field(1, 4)), 6);
    if (label == "time system corr") parse_time(line, to_lower(line.field(1, 4)), {6, 23, 39, 46, 51});
    if (label == "leap seconds") parameters_.leap_seconds = parse_leap_seconds(line);

    const bool gps = system_ == System::gps;
    if (!gps && system_ != System::galileo) return;
    if (label == "ion alpha") parse_ionosphere(line, gps ? "gpsa" : "gal", 3);
    if (label == "ion beta" && gps) parse_ionosphere(line, "gpsb", 3);
    if (label == "delta-utc: a0,a1,t,w") parse_time(line, gps ? "gput" : "gaut", {4, 23, 42, 51, 60});
  }

  [[nodiscard]] const SystemParameters& parameters() const { return parameters_; }

 private:
  void parse_ionosphere(const Line& line, std::string_view type, std::size_t column) {
    if (type == "gal") {
      const Coefficients ai = parse_coefficients(line, column, 3);
      parameters_.nequick = NeQuick{ai[0], ai[1], ai[2]};
    }
    for (const KlobucharName& name : klobuchar_names) {
      if (type.size() != 4 || type.substr(0, 3) != to_lower(name.type)) continue;
      auto& [a, b] = alphas_and_betas_[name.type];
      (type.back() == 'a' ? a : b) = parse_coefficients(line, column, 4);
      // A receiver that has not heard them yet writes zeros.
      if (a != Coefficients{} && b != Coefficients{})
        parameters_.*name.member = Klobuchar{a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]};
    }
  }

  void parse_time(const Line& line, std::string_view type, const std::array<std::size_t, 5>& columns) {
    if (type == "gpga") type = "gagp";  // older versions' name for the same broadcast numbers
    for (const TimeOffsetName& name : time_offset_names) {
      if (type != to_lower(name.type)) continue;
      TimeOffset offset = parse_time_offset(line, columns);
      if (name.in_beidou_time()) offset.reference = offset.reference + std::chrono::weeks{beidou_first_week};
      parameters_.*name.member = name.from_rinex(offset);
    }
  }

  std::optional<System> system_;
  std::map<std::string_view, std::pair<Coefficients, Coefficients>> alphas_and_betas_;
  SystemParameters parameters_;
};

std::string format_ionosphere(std::string_view type, const Coefficients& c) {
  return rinex_header_line(fmt::format("{:5}{:12.4E}{:12.4E}{:12.4E}{:12.4E}", type, c[0], c[1], c[2], c[3]),
                           "IONOSPHERIC CORR");
}

std::string format_time_offset(const TimeOffsetName& name, const TimeOffset& offset) {
  const TimeOffset own = name.to_rinex(offset);
  const int week = own.reference.week() - (name.in_beidou_time() ? beidou_first_week : 0);
  return rinex_header_line(fmt::format("{:5}{:17.10E}{:16.9E}{:7.0f}{:5}", name.type, own.a0_s, own.a1,
                                       own.reference.seconds_of_week(), week),
                           "TIME SYSTEM CORR");
}

std::string format_corrections(const SystemParameters& parameters) {
  std::string text;
  for (const KlobucharName& name : klobuchar_names) {
    const auto& k = parameters.*name.member;
    if (!k) continue;
    text += format_ionosphere(fmt::format("{}A", name.type), {k->alpha0, k->alpha1, k->alpha2, k->alpha3});
    text += format_ionosphere(fmt::format("{}B", name.type), {k->beta0, k->beta1, k->beta2, k->beta3});
  }
  if (const auto& n = parameters.nequick) text += format_ionosphere("GAL", {n->ai0, n->ai1, n->ai2, 0});
  for (const TimeOffsetName& name : time_offset_names) {
    if (const auto& offset = parameters.*name.member) text += format_time_offset(name, *offset);
  }
  return text;
}

}  // namespace

NavigationHeader parse_navigation_header(LineReader& lines) {
  NavigationHeader header = parse_first_line(lines.take("the header"));
  ParameterParser parser(header.system);
  for (Line line = lines.take("the header"); rinex_label(line) != "end of header"; line = lines.take("the header")) {
    parser.parse(line);
  }
  header.parameters = parser.parameters();
  return header;
}

SystemParameters resolve_weeks(SystemParameters parameters, GpsTime reference) {
  for (const TimeOffsetName& name : time_offset_names) {
    auto& offset = parameters.*name.member;
    if (!offset) continue;
    GpsTime& time = offset->reference;
    time = GpsTime::from_week(nearest_congruent(time.week(), 256, reference.week()), time.seconds_of_week());
  }
  return parameters;
}

std::optional<GpsTime> last_transmission(const BroadcastStore& store) {
  std::optional<GpsTime> last;
  for (const SatelliteId satellite : store.satellites()) {
    for (const Ephemeris& ephemeris : store.ephemerides(satellite)) {
      if (!last || ephemeris.transmitted > *last) last = ephemeris.transmitted;
    }
  }
  for (const auto& [satellite, list] : store.glonass()) {
    if (!last || list.back().transmitted > *last) last = list.back().transmitted;
  }
  if (last) return last;
  for (const auto& [satellite, list] : store.sbas()) {
    if (!last || list.back().transmitted > *last) last = list.back().transmitted;
  }
  return last;
}

std::string format_navigation_header(double version, const SystemParameters& parameters, GpsTime data_time,
                                     std::span<const std::string> comments) {
  std::string text = rinex_opening(version, "N: GNSS NAV DATA", 'M', data_time);
  for (const std::string& comment : comments) text += rinex_header_line(comment, "COMMENT");
  if (version < 4) text += format_corrections(parameters);
  if (const auto& leap = parameters.leap_seconds) {
    text += rinex_header_line(
        fmt::format("{:6}{:6}{:6}{:6}", leap->current_s, leap->announced_s, leap->week, leap->day), "LEAP SECONDS");
  } else if (version >= 4) {
    text += rinex_header_line(fmt::format("{:6}", data_time.leap_seconds()), "LEAP SECONDS");
  }
  return text + rinex_header_line("", "END OF HEADER");
}

}  // namespace perigee::nav
