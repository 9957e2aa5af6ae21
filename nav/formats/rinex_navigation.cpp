#include "nav/formats/rinex_navigation.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "nav/formats/rinex_modern_ephemeris.hpp"
#include "nav/formats/rinex_navigation_header.hpp"
#include "nav/formats/rinex_parameters.hpp"
#include "nav/formats/rinex_state_vectors.hpp"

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

void require_lines(std::span<const Line> record, SatelliteId satellite, std::size_t expected) {
  if (record.size() == expected) return;
  record.front().fail(
      fmt::format("the record of {} has {} lines, not {}", to_string(satellite), record.size(), expected),
      "repair it or get the file again");
}

/// Of a system's first message, which is all that RINEX 2 and 3 hold.
void read_ephemeris(LineReader& lines, const NavigationHeader& header, NavigationFile& file) {
  const std::vector<Line> record = take_record(lines);
  const SatelliteId satellite = satellite_of(record.front(), header);
  // RINEX 2 has a system letter, and so the wider indent, only in its extension for QZSS.
  const bool lettered = system_from_letter(record.front().text().front()).has_value();
  const RinexRecord cells(record, lettered ? rinex3_indent : rinex2_indent);
  if (satellite.system == System::glonass) {
    if (record.size() != rinex_glonass_lines + 1) require_lines(record, satellite, rinex_glonass_lines);
    file.store.add(parse_rinex_glonass(satellite, cells));
  } else if (satellite.system == System::sbas) {
    require_lines(record, satellite, rinex_sbas_lines);
    file.store.add(parse_rinex_sbas(satellite, cells));
  } else {
    require_lines(record, satellite, rinex_ephemeris_lines);
    file.store.add(parse_rinex_ephemeris(satellite, cells));
  }
  ++file.ephemerides_read;
}

/// All up to the next title. A line whose values are all unknown is blank, so blank lines count if `expected` needs
/// them.
std::vector<Line> take_announced(LineReader& lines, std::size_t expected) {
  std::vector<Line> record{lines.take("a record")};
  while (lines.peek() && !lines.peek()->text().starts_with('>')) record.push_back(lines.take_even_if_blank("a record"));
  if (record.size() > expected) std::erase_if(record, [](const Line& line) { return line.text().empty(); });
  return record;
}

std::optional<EphemerisKind> kind_named(const std::string& message, System system) {
  using enum EphemerisKind;
  for (const EphemerisKind kind : {lnav, inav, fnav, d1_d2, cnav, cnav2, bcnav1, bcnav2, bcnav3}) {
    if (!message.empty() && to_lower(rinex_message_name(kind, system)) == message) return kind;
  }
  return std::nullopt;
}

/// False if the message is none that the store holds.
bool read_announced_ephemeris(LineReader& lines, const Line& title, const NavigationHeader& header,
                              NavigationFile& file) {
  const auto satellite = parse_satellite(title.field(7, 3));
  if (!satellite) title.fail(fmt::format("'{}' is no satellite", title.field(7, 3)));
  const std::string message = to_lower(title.field(11, 4));
  const auto kind = kind_named(message, satellite->system);
  const bool l3oc = satellite->system == System::glonass && message == "l3oc";
  if (!l3oc && !(kind && (is_cnav(*kind) || is_bcnav(*kind)))) {
    const bool first_message = kind || message == "d2" || message == "fdma" || message == "sbas";
    if (first_message) read_ephemeris(lines, header, file);
    return first_message;
  }
  const std::size_t expected = kind ? rinex_modern_lines(*kind) : rinex_l3oc_lines;
  const std::vector<Line> record = take_announced(lines, expected);
  if (satellite_of(record.front(), header) != *satellite)
    record.front().fail(fmt::format("the line above announces a record of {}", to_string(*satellite)));
  require_lines(record, *satellite, expected);
  if (kind) {
    file.store.add(parse_rinex_modern(*satellite, *kind, {record, rinex3_indent}));
  } else {
    file.store.add(parse_rinex_l3oc(*satellite, {record, rinex3_indent}));
  }
  ++file.ephemerides_read;
  return true;
}

/// RINEX 4 announces each record with a line such as "> EPH G07 LNAV".
void read_announced_record(LineReader& lines, const NavigationHeader& header, NavigationFile& file) {
  const Line title = lines.take("a record");
  if (!title.text().starts_with('>')) title.fail("a record should start here, with '>'");
  if (to_lower(title.field(3, 3)) == "eph" && read_announced_ephemeris(lines, title, header, file)) return;
  const std::vector<Line> record = take_announced(lines, 0);
  if (const auto parameters = parse_parameter_record(title, {record, rinex3_indent})) {
    file.store.add(*parameters);
  } else {
    ++file.records_skipped;
  }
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

}  // namespace perigee::nav
