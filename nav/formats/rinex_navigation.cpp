#include "nav/formats/rinex_navigation.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "nav/formats/output_file.hpp"
#include "nav/formats/rinex_ephemeris.hpp"
#include "nav/formats/rinex_navigation_header.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t rinex2_indent = 3;
constexpr std::size_t rinex3_indent = 4;

/// The next line and all the indented ones after it. Going by the indent needs no table of other systems' lengths.
std::vector<Line> take_record(LineReader& lines) {
  std::vector<Line> record{lines.take("a record")};
  while (lines.peek() && lines.peek()->field(1, rinex2_indent).empty()) record.push_back(lines.take("a record"));
  return record;
}

SatelliteId satellite_of(const Line& line, const NavigationHeader& header) {
  std::string name(line.text().substr(0, 3));
  if (header.major_version == 2 && !system_from_letter(name.front())) name.insert(0, 1, header.system);
  const auto satellite = parse_satellite(name);
  if (!satellite) line.fail(fmt::format("a record should start here, but '{}' is no satellite", line.field(1, 3)));
  return *satellite;
}

void read_ephemeris(LineReader& lines, const NavigationHeader& header, NavigationFile& file) {
  const std::vector<Line> record = take_record(lines);
  const SatelliteId satellite = satellite_of(record.front(), header);
  if (satellite.system != System::gps && satellite.system != System::galileo) {
    ++file.records_skipped;
    return;
  }
  if (record.size() != rinex_ephemeris_lines) {
    record.front().fail(fmt::format("the record of {} has {} lines, not {}", to_string(satellite), record.size(),
                                    rinex_ephemeris_lines),
                        "repair it or get the file again");
  }
  file.store.add(parse_rinex_ephemeris(satellite, {record, header.major_version == 2 ? rinex2_indent : rinex3_indent}));
  ++file.ephemerides_read;
}

SystemParameters parse_ionosphere_record(const RinexRecord& record, bool gps) {
  const auto c = [&](std::size_t cell) { return record.number(cell, "an ionosphere coefficient"); };
  if (gps) return {.klobuchar = Klobuchar{c(1), c(2), c(3), c(4), c(5), c(6), c(7), c(8)}};
  return {.nequick = NeQuick{c(1), c(2), c(3), record.integer(4, "the disturbance flag")}};
}

SystemParameters parse_time_record(const RinexRecord& record) {
  const TimeOffset offset{.reference = record.epoch(), .a0_s = record.number(5, "A0"), .a1 = record.number(6, "A1")};
  const std::string type = to_lower(record.line_of(0).field(25, 4));
  if (type == "gput") return {.gps_minus_utc = offset};
  if (type == "gaut") return {.galileo_minus_utc = offset};
  if (type == "gagp") return {.galileo_minus_gps = offset};
  return {};
}

/// RINEX 4 announces each record with a line such as "> EPH G07 LNAV".
void read_announced_record(LineReader& lines, const NavigationHeader& header, NavigationFile& file) {
  const Line title = lines.take("a record");
  if (!title.text().starts_with('>')) title.fail("a record should start here, with '>'");
  const std::string type = to_lower(title.field(3, 3));
  const std::string message = to_lower(fmt::format("{} {}", title.field(7, 1), title.field(11, 4)));
  const bool gps = message == "g lnav";
  const bool wanted = gps || message == "e inav" || message == "e fnav" || message == "e ifnv";

  if (wanted && type == "eph") {
    read_ephemeris(lines, header, file);
  } else if (wanted && type == "ion") {
    file.store.add(parse_ionosphere_record({take_record(lines), rinex3_indent}, gps));
  } else if (wanted && type == "sto") {
    file.store.add(parse_time_record({take_record(lines), rinex3_indent}));
  } else {
    while (lines.peek() && !lines.peek()->text().starts_with('>')) lines.take("a record");
    ++file.records_skipped;
  }
}

std::optional<GpsTime> last_transmission(const BroadcastStore& store) {
  std::optional<GpsTime> last;
  for (const SatelliteId satellite : store.satellites()) {
    for (const Ephemeris& ephemeris : store.ephemerides(satellite)) {
      if (!last || ephemeris.transmitted > *last) last = ephemeris.transmitted;
    }
  }
  return last;
}

}  // namespace

NavigationFile read_rinex_navigation(const std::filesystem::path& path) {
  LineReader lines(path);
  const NavigationHeader header = parse_navigation_header(lines);
  NavigationFile file;
  while (lines.peek()) {
    if (header.major_version == 4) {
      read_announced_record(lines, header, file);
    } else {
      read_ephemeris(lines, header, file);
    }
  }
  const auto time = last_transmission(file.store);
  file.store.add(time ? resolve_weeks(header.parameters, *time) : header.parameters);
  return file;
}

void write_rinex_navigation(const std::filesystem::path& path, const BroadcastStore& store) {
  std::string text = format_navigation_header(store.parameters(), last_transmission(store).value_or(GpsTime{}));
  for (const SatelliteId satellite : store.satellites()) {
    for (const Ephemeris& ephemeris : store.ephemerides(satellite)) text += format_rinex_ephemeris(ephemeris);
  }
  write_whole_file(path, text);
}

}  // namespace perigee::nav
