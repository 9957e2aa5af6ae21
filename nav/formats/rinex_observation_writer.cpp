#include "nav/formats/rinex_observation_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/version.hpp"
#include "nav/formats/number_text.hpp"
#include "nav/formats/rinex_header.hpp"
#include "nav/products/glonass_channel.hpp"

namespace perigee::nav {
namespace {

constexpr std::string_view observables = "CLDS";
constexpr std::size_t value_width = 14;
constexpr std::size_t signal_width = observables.size() * (value_width + 2);
constexpr int time_decimals = 7;

std::string format_types(System system, const std::vector<ObservationCode>& codes) {
  constexpr std::size_t line_width = 52;  // 13 types
  std::string types;
  for (const ObservationCode code : codes) {
    for (const char observable : observables) types += {' ', observable, code.band, code.attribute};
  }
  std::string text;
  for (std::size_t start = 0; start < types.size(); start += line_width) {
    const auto lead = start == 0 ? fmt::format("{}{:5}", system_letter(system), observables.size() * codes.size()) : "";
    text += rinex_header_line(fmt::format("{:6}{}", lead, types.substr(start, line_width)), "SYS / # / OBS TYPES");
  }
  return text;
}

std::string format_triple(double a, double b, double c) { return fmt::format("{:14.4f}{:14.4f}{:14.4f}", a, b, c); }

std::string format_station(const ObservationHeader& header) {
  const Position<Itrf> place = header.approximate_position.value_or(Position<Itrf>{});
  const Enu& delta_m = header.antenna_delta_m;
  const std::string_view firmware = header.receiver_type == ObservationHeader{}.receiver_type ? version() : "";
  std::string text = rinex_header_line(header.marker, "MARKER NAME");
  if (!header.marker_number.empty()) text += rinex_header_line(header.marker_number, "MARKER NUMBER");
  if (!header.marker_type.empty()) text += rinex_header_line(header.marker_type, "MARKER TYPE");
  return text + rinex_header_line(fmt::format("{:20}{}", "UNKNOWN", "UNKNOWN"), "OBSERVER / AGENCY") +
         rinex_header_line(fmt::format("{:20}{:20.20}{}", "UNKNOWN", header.receiver_type, firmware),
                           "REC # / TYPE / VERS") +
         rinex_header_line(fmt::format("{:20.20}{}", header.antenna_number, header.antenna_type), "ANT # / TYPE") +
         rinex_header_line(format_triple(place.x, place.y, place.z), "APPROX POSITION XYZ") +
         rinex_header_line(format_triple(delta_m.up, delta_m.east, delta_m.north), "ANTENNA: DELTA H/E/N");
}

/// Blank comments fill it up to the lines that `room` satellites take.
std::string format_glonass_channels(const GlonassChannels& channels, std::size_t room) {
  constexpr std::size_t entry_width = 7;
  constexpr std::size_t line_width = 8 * entry_width;
  std::string list;
  for (const auto& [satellite, channel] : channels) list += fmt::format("{} {:2} ", to_string(satellite), channel);
  std::string text;
  for (std::size_t start = 0; start == 0 || start < room * entry_width; start += line_width) {
    const std::string count = start == 0 ? std::to_string(channels.size()) : "";
    text +=
        start == 0 || start < list.size()
            ? rinex_header_line(fmt::format("{:>3} {}", count, list.substr(start, line_width)), "GLONASS SLOT / FRQ #")
            : rinex_header_line("", "COMMENT");
  }
  return text;
}

/// RINEX 3 demands these lines, and RINEX 4 has retired them. Each phase is aligned to its band's reference signal
/// already, so its shift is zero. The receiver's GLONASS biases are not known.
std::string format_alignments(const ObservationHeader& header) {
  std::string text;
  for (const auto& [each, codes] : header.codes) {
    for (const ObservationCode code : codes) {
      text += rinex_header_line(fmt::format("{} L{}{} {:8.5f}", system_letter(each), code.band, code.attribute, 0.0),
                                "SYS / PHASE SHIFT");
    }
  }
  return text + rinex_header_line(" C1C          C1P          C2C          C2P", "GLONASS COD/PHS/BIS");
}

/// Up to the GLONASS channels.
std::string format_header(const ObservationHeader& header) {
  const char system = header.codes.size() == 1 ? system_letter(header.codes.begin()->first) : 'M';
  const bool rinex4 = header.version >= 4;
  std::string text =
      rinex_opening(rinex4 ? 4 : 3.05, "OBSERVATION DATA", system, header.first_time) + format_station(header);
  for (const auto& [each, codes] : header.codes) text += format_types(each, codes);
  text += rinex_header_line("DBHZ", "SIGNAL STRENGTH UNIT");
  if (header.interval) text += rinex_header_line(fmt::format("{:10.3f}", header.interval->count()), "INTERVAL");

  const Calendar first = header.first_time.calendar(time_decimals);
  text += rinex_header_line(fmt::format("{:6}{:6}{:6}{:6}{:6}{:13.7f}{:>8}", first.year, first.month, first.day,
                                        first.hour, first.minute, first.second, "GPS"),
                            "TIME OF FIRST OBS");
  return rinex4 ? text : text + format_alignments(header);
}

/// Into F14.3.
bool fits(double value) { return value > -999'999'999.999 && value < 9'999'999'999.999; }

void append_value(std::string& text, std::optional<double> value, char lock_flag = ' ', char strength = ' ') {
  if (value && fits(*value)) {
    append_fixed<3>(text, *value, value_width);
    text += lock_flag;
    text += strength;
  } else {
    text.append(value_width + 2, ' ');
  }
}

/// 1 below 12 dB-Hz, and one more for each 6 dB up to 9.
char strength_digit(std::optional<double> cn0_dbhz) {
  if (!cn0_dbhz || !std::isfinite(*cn0_dbhz)) return ' ';
  return static_cast<char>('0' + static_cast<int>(std::clamp(*cn0_dbhz / 6, 1.0, 9.0)));
}

}  // namespace

RinexObservationWriter::RinexObservationWriter(const std::filesystem::path& path, const ObservationHeader& header)
    : file_(path), codes_(header.codes), channels_(header.glonass_channels) {
  constexpr std::size_t glonass_slots = 32;
  const auto has_channels = [](ObservationCode code) { return code.band < '3'; };
  channels_room_ =
      std::max(channels_.size(), std::ranges::any_of(codes_[System::glonass], has_channels) ? glonass_slots : 0);

  std::string text = format_header(header);
  channels_offset_ = text.size();
  if (header.version < 4 || channels_room_ > 0) text += format_glonass_channels(channels_, channels_room_);
  file_.write(text + rinex_header_line("", "END OF HEADER"));
}

void RinexObservationWriter::list_new_channels(const ObservationEpoch& epoch) {
  const std::size_t listed = channels_.size();
  for (const Observation& o : epoch.observations) {
    const auto channel = glonass_channel_of(o.satellite, o.code.band, o.carrier_hz);
    if (channel && channels_.size() < channels_room_) channels_.try_emplace(o.satellite, *channel);
  }
  if (channels_.size() > listed) file_.overwrite(channels_offset_, format_glonass_channels(channels_, channels_room_));
}

void RinexObservationWriter::write(const ObservationEpoch& epoch) {
  list_new_channels(epoch);
  std::map<SatelliteId, std::string> rows;
  for (const Observation& observation : epoch.observations) {
    const auto& codes = codes_[observation.satellite.system];
    const auto code = std::ranges::find(codes, observation.code);
    if (code == codes.end()) continue;
    std::string& row = rows.try_emplace(observation.satellite, codes.size() * signal_width, ' ').first->second;
    row.replace((code - codes.begin()) * signal_width, signal_width, format_signal(observation));
  }
  if (rows.empty()) return;

  const Calendar time = epoch.time.calendar(time_decimals);
  std::string text = fmt::format("> {:04} {:02} {:02} {:02} {:02}{:11.7f}  0{:3}\n", time.year, time.month, time.day,
                                 time.hour, time.minute, time.second, rows.size());
  for (const auto& [satellite, row] : rows) {
    text.append(to_string(satellite)).append(row, 0, row.find_last_not_of(' ') + 1) += '\n';
  }
  file_.write(text);
}

std::string RinexObservationWriter::format_signal(const Observation& observation) {
  PhaseState& state = phases_[{observation.satellite, observation.code}];
  state.flag_due = state.flag_due || observation.lock_lost;
  std::optional<double> phase_cycles;
  char lock_flag = ' ';
  if (observation.phase_cycles && std::isfinite(*observation.phase_cycles)) {
    if (!fits(*observation.phase_cycles - state.dropped_cycles)) {
      constexpr double billion = 1e9;
      state = {.dropped_cycles = billion * std::round(*observation.phase_cycles / billion), .flag_due = true};
    }
    phase_cycles = *observation.phase_cycles - state.dropped_cycles;
    const int indicator = (std::exchange(state.flag_due, false) ? 1 : 0) + (observation.half_cycle_open ? 2 : 0);
    if (indicator != 0) lock_flag = static_cast<char>('0' + indicator);
  }
  const char strength = strength_digit(observation.cn0_dbhz);
  std::string text;
  text.reserve(signal_width);
  append_value(text, observation.pseudorange_m, ' ', strength);
  append_value(text, phase_cycles, lock_flag, strength);
  append_value(text, observation.doppler_hz, ' ', strength);
  append_value(text, observation.cn0_dbhz);
  return text;
}

}  // namespace perigee::nav
