#include "nav/formats/observations/header_parser.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "nav/formats/rinex_header.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t last_content_column = 60;

System system_of(const Line& line) {
  const auto system = system_from_letter(line.text().front());
  if (!system) line.fail(fmt::format("'{}' is no satellite system", line.text().front()));
  return *system;
}

/// RINEX 2 has one list for all systems.
std::vector<System> systems_of(const Line& line, bool rinex2) {
  using enum System;
  if (rinex2) return {gps, glonass, galileo, beidou, qzss, navic, sbas};
  return {system_of(line)};
}

/// `count` types that start in `column` of the line and of those that continue it.
std::vector<std::string> take_types(const Line& first, std::span<const Line>& rest, std::size_t column, int count) {
  std::vector<std::string> types;
  for (const Line* line = &first;; rest = rest.subspan(1)) {
    for (const std::string_view word : split(line->field(column, last_content_column + 1 - column), ' ')) {
      if (!word.empty()) types.emplace_back(word);
    }
    if (rest.empty() || rinex_label(rest.front()) != rinex_label(first) || !rest.front().field(1, 6).empty()) break;
    line = &rest.front();
  }
  if (std::ssize(types) != count) {
    first.fail(fmt::format("{} observation types are announced, but {} are listed", count, types.size()));
  }
  return types;
}

std::array<double, 3> parse_triple(const Line& line, std::string_view what) {
  const auto at = [&](std::size_t column) { return line.number_or_blank(column, 14, what).value_or(0); };
  return {at(1), at(15), at(29)};
}

}  // namespace

SatelliteId satellite_at(const Line& line, std::size_t column) {
  std::string name(line.text().substr(std::min(column - 1, line.text().size()), 3));
  if (name.starts_with(' ')) name.front() = 'G';
  const auto satellite = name.size() == 3 ? parse_satellite(name) : std::nullopt;
  if (!satellite) {
    line.fail(
        fmt::format("columns {}-{} should name a satellite, but hold '{}'", column, column + 2, line.field(column, 3)));
  }
  return *satellite;
}

ObservationHeaderParser::ObservationHeaderParser(LineReader& lines, std::string file, Reporter& reporter)
    : file_(std::move(file)), reporter_(reporter) {
  parse_first_lines(lines);
  std::vector<Line> records;
  do {
    records.push_back(lines.take("the header"));
  } while (rinex_label(records.back()) != "end of header");
  parse(records);
  if (types_.empty()) records.back().fail("the header lists no observation types", "get the file again");
}

void ObservationHeaderParser::parse_first_lines(LineReader& lines) {
  Line line = lines.take("the header");
  if (rinex_label(line).starts_with("crinex vers")) {
    compact_ = true;
    const double version = line.number(1, 9, "the version");
    if (version != 1 && version != 3) {
      line.fail(fmt::format("Compact RINEX {} is unknown", version), "expand it with crx2rnx");
    }
    lines.take("the header");
    line = lines.take("the header");
  }
  if (rinex_label(line) != "rinex version / type") {
    line.fail("this is not RINEX, which opens with 'RINEX VERSION / TYPE' in column 61", "give an observation file");
  }
  if (to_lower(line.field(21, 1)) != "o") {
    line.fail(fmt::format("this RINEX file holds '{}'", line.field(21, 20)), "give an observation file");
  }
  header_.version = line.number(1, 9, "the version");
  if (header_.version < 2 || header_.version >= 5) {
    line.fail(fmt::format("RINEX {} is unknown", header_.version), "convert it to 2, 3 or 4");
  }
  // A file of one system is in that system's time unless it says otherwise.
  if (line.field(41, 1) == "R") time_scale_ = TimeScale::utc;
  if (line.field(41, 1) == "C") time_scale_ = TimeScale::beidou;
}

void ObservationHeaderParser::parse(std::span<const Line> records) {
  while (!records.empty()) {
    const Line& line = records.front();
    records = records.subspan(1);
    const std::string label = rinex_label(line);
    parse_station(line, label);
    if (label == (rinex2() ? "# / types of observ" : "sys / # / obs types")) parse_types(line, records);
    if (label == (rinex2() ? "obs scale factor" : "sys / scale factor")) parse_scale_factors(line, records);
    if (label == "time of first obs") parse_time_scale(line);
    if (label == "glonass slot / frq #") parse_glonass_channels(line);
    if (label == "wavelength fact l1/2" && rinex2()) parse_wavelength_factors(line);
    if ((label == "sys / dcbs applied" || label == "sys / pcvs applied") && !line.field(3, 58).empty()) {
      reporter_.warn(fmt::format("{}: its header says that {} are already applied ('{}'), so they may count twice",
                                 file_, label == "sys / dcbs applied" ? "code biases" : "antenna corrections",
                                 line.field(1, 19)));
    }
  }
  for (const auto& [system, types] : types_) {
    layouts_[system] = lay_out_record(system, types, scale_factors_[system], header_.version);
  }
}

void ObservationHeaderParser::parse_station(const Line& line, std::string_view label) {
  if (label == "marker name") header_.marker = line.field(1, 60);
  if (label == "marker number") header_.marker_number = line.field(1, 20);
  if (label == "marker type") header_.marker_type = line.field(1, 20);
  if (label == "rec # / type / vers") header_.receiver_type = line.field(21, 20);
  if (label == "ant # / type") {
    header_.antenna_number = line.field(1, 20);
    header_.antenna_type = line.field(21, 20);
  }
  if (label == "antenna: delta h/e/n") {
    const auto [up, east, north] = parse_triple(line, "the antenna's offset");
    header_.antenna_delta_m = {east, north, up};
  }
  if (label == "approx position xyz") {
    const auto [x, y, z] = parse_triple(line, "the position");
    if (x != 0 || y != 0 || z != 0) header_.approximate_position = Position<Itrf>{x, y, z};
  }
  if (label == "interval") {
    const double interval_s = line.number_or_blank(1, 60, "the interval").value_or(0);
    if (interval_s > 0) header_.interval = Seconds{interval_s};
  }
}

void ObservationHeaderParser::parse_time_scale(const Line& line) {
  const std::string_view name = line.field(45, 16);
  if (name.empty()) return;
  const auto scale = time_scale_of_label(name);
  if (!scale) line.fail(fmt::format("'{}' is no time system", name), "write GPS, GLO, GAL, BDT, QZS or IRN");
  time_scale_ = *scale;
}

void ObservationHeaderParser::parse_glonass_channels(const Line& line) {
  for (std::size_t column = 5; column < last_content_column; column += 7) {
    // Receivers pad the list with slot 0, and leave out the channels that they do not know.
    const auto satellite = parse_satellite(line.field(column, 3));
    if (!satellite || line.field(column + 3, 3).empty()) continue;
    const int channel = line.integer(column + 3, 3, "the frequency channel");
    if (channel >= -7 && channel <= 13) header_.glonass_channels[*satellite] = channel;
  }
}

void ObservationHeaderParser::parse_wavelength_factors(const Line& line) {
  const Squared squared{line.field(1, 6) == "2", line.field(7, 6) == "2"};
  const int count = line.field(13, 6).empty() ? 0 : line.integer(13, 6, "the number of satellites");
  if (count == 0) squared_by_default_ = squared;
  for (int i = 0; i < count; ++i) squared_[satellite_at(line, 22 + 6 * i)] = squared;
}

void ObservationHeaderParser::parse_types(const Line& line, std::span<const Line>& rest) {
  const int count = line.integer(2, 5, "the number of observation types");
  const std::vector<std::string> types = take_types(line, rest, 7, count);
  for (const System system : systems_of(line, rinex2())) types_[system] = types;
}

void ObservationHeaderParser::parse_scale_factors(const Line& line, std::span<const Line>& rest) {
  const int factor = line.integer(2, 5, "the scale factor");
  if (factor < 1) line.fail(fmt::format("the scale factor is {}", factor));
  const std::size_t count_width = rinex2() ? 6 : 4;
  const int count = line.field(7, count_width).empty() ? 0 : line.integer(7, count_width, "the number of types");
  std::vector<std::string> types = take_types(line, rest, 7 + count_width, count);
  if (types.empty()) types.emplace_back();
  for (const System system : systems_of(line, rinex2())) {
    for (const std::string& type : types) scale_factors_[system][type] = factor;
  }
}

const RecordLayout& ObservationHeaderParser::layout(System system, const Line& line) const {
  const auto found = layouts_.find(system);
  if (found == layouts_.end()) {
    line.fail(fmt::format("the header lists no observation types for {}", system_name(system)),
              "add its 'SYS / # / OBS TYPES' line or get the file again");
  }
  return found->second;
}

bool ObservationHeaderParser::squared(SatelliteId satellite, char band) const {
  if (satellite.system != System::gps || (band != '1' && band != '2')) return false;
  const auto own = squared_.find(satellite);
  return (own == squared_.end() ? squared_by_default_ : own->second).at(band - '1');
}

}  // namespace perigee::nav
