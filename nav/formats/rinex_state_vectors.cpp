#include "nav/formats/rinex_state_vectors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace perigee::nav {
namespace {

constexpr double metres_per_km = 1000;
/// In place of a value that is not known.
constexpr double unknown = 0.999999999999e9;
constexpr int sbas_not_for_ranging = 32;

enum Cell : std::size_t {
  clock_offset = 1,
  clock_drift = 2,
  frame_time = 3,
  // Each is followed by its velocity and its acceleration.
  x = 4,
  y = 8,
  z = 12,
  health = 7,
  // GLONASS FDMA
  channel = 11,
  age = 15,
  status_flags = 16,
  group_delay = 17,
  accuracy_index = 18,
  health_flags = 19,
  // L3OC
  clock_curvature = 3,
  data_validity = 11,
  first_detail = 15,
  ephemeris_age = 18,
  l3oc_time = 35,
  // SBAS
  sbas_accuracy = 11,
  sbas_issue = 15,
};

std::optional<int> flags_of(const RinexRecord& record, Cell cell, std::string_view what) {
  const auto value = record.number_or_blank(cell, what);
  return value && *value < 1e6 ? std::optional(record.integer(cell, what)) : std::nullopt;
}

void parse_fifth_line(const RinexRecord& record, GlonassEphemeris& e) {
  e.status_flags = flags_of(record, status_flags, "the status");
  e.accuracy_index = flags_of(record, accuracy_index, "the accuracy");
  e.health_flags = flags_of(record, health_flags, "the health flags");
  const auto delay_s = record.number_or_blank(group_delay, "the group delay");
  if (delay_s && std::abs(*delay_s) < 1e-6) e.l2_minus_l1_delay_s = delay_s;
}

double utc_seconds_of_week(GpsTime time) { return GpsTime::from_calendar(time.utc()).seconds_of_week(); }

template <class Message>
Message parse_state(SatelliteId satellite, const RinexRecord& record, TimeScale scale) {
  const auto metres = [&](std::size_t cell) { return metres_per_km * record.number(cell, "the state vector"); };
  return {.satellite = satellite,
          .toe = record.epoch(scale),
          .position = {metres(x), metres(y), metres(z)},
          .velocity = {metres(x + 1), metres(y + 1), metres(z + 1)},
          .acceleration_mps2 = {metres(x + 2), metres(y + 2), metres(z + 2)},
          .clock_offset_s = record.number(clock_offset, "the clock bias"),
          .clock_drift = record.number(clock_drift, "the clock drift")};
}

template <class Message>
RinexCells state_cells(const Message& e) {
  RinexCells cells;
  const auto set_axis = [&](Cell first, const std::array<double, 3>& metres) {
    for (std::size_t i = 0; i < metres.size(); ++i) cells.at(first + i) = metres.at(i) / metres_per_km;
  };
  set_axis(x, {e.position.x, e.velocity.x, e.acceleration_mps2[0]});
  set_axis(y, {e.position.y, e.velocity.y, e.acceleration_mps2[1]});
  set_axis(z, {e.position.z, e.velocity.z, e.acceleration_mps2[2]});
  cells[clock_offset] = e.clock_offset_s;
  cells[clock_drift] = e.clock_drift;
  return cells;
}

/// The cell counts from the start of the week, or in RINEX 2 of the day. Where it is not known, toe stands in.
GpsTime transmission(const RinexRecord& record, Cell cell, GpsTime toe, double toe_s) {
  const double stated_s = record.number_or_blank(cell, "the transmission time").value_or(unknown);
  return std::abs(stated_s) < 2 * seconds_per_week ? toe + Seconds{std::remainder(stated_s - toe_s, seconds_per_day)}
                                                   : toe;
}

void set_fdma_cells(RinexCells& cells, const GlonassEphemeris& e) {
  cells[frame_time] = utc_seconds_of_week(e.transmitted);
  cells[health] = e.health;
  cells[channel] = e.channel;
  cells[age] = e.age_days;
  cells[status_flags] = e.status_flags;
  cells[group_delay] = e.l2_minus_l1_delay_s.value_or(unknown);
  cells[accuracy_index] = e.accuracy_index;
  cells[health_flags] = e.health_flags;
}

void set_l3oc_cells(RinexCells& cells, const GlonassEphemeris& e) {
  cells[clock_curvature] = e.clock_curvature_per_s;
  cells[health] = e.health & 1;
  cells[data_validity] = e.health >> 1;
  cells[ephemeris_age] = e.age_days;
  for (std::size_t i = 0; i < e.l3oc_details.size(); ++i) cells.at(first_detail + i) = e.l3oc_details[i];
  cells[l3oc_time] = utc_seconds_of_week(e.transmitted);
}

}  // namespace

GlonassEphemeris parse_rinex_glonass(SatelliteId satellite, const RinexRecord& record) {
  auto e = parse_state<GlonassEphemeris>(satellite, record, TimeScale::utc);
  e.channel = record.integer(channel, "the frequency channel");
  if (e.channel > 127) e.channel -= 256;  // some receivers write the byte without its sign
  e.health = record.integer(health, "the health");
  e.age_days = record.integer(age, "the age");
  e.transmitted = transmission(record, frame_time, e.toe, utc_seconds_of_week(e.toe));
  if (record.line_count() > rinex_glonass_lines) parse_fifth_line(record, e);
  return e;
}

GlonassEphemeris parse_rinex_l3oc(SatelliteId satellite, const RinexRecord& record) {
  auto e = parse_state<GlonassEphemeris>(satellite, record, TimeScale::utc);
  e.kind = GlonassMessage::l3oc;
  e.clock_curvature_per_s = record.number(clock_curvature, "beta");
  e.health = (record.integer(health, "the health") != 0 ? 1 : 0) +
             (record.integer(data_validity, "the validity") != 0 ? 2 : 0);
  e.l3oc_details.resize(l3oc_time - first_detail);
  for (std::size_t i = 0; i < e.l3oc_details.size(); ++i)
    e.l3oc_details[i] = record.number_or_blank(first_detail + i, "a value of L3OC");
  e.age_days = static_cast<int>(std::clamp(e.l3oc_details[ephemeris_age - first_detail].value_or(0), 0.0, 1e3));
  e.transmitted = transmission(record, l3oc_time, e.toe, utc_seconds_of_week(e.toe));
  return e;
}

SbasEphemeris parse_rinex_sbas(SatelliteId satellite, const RinexRecord& record) {
  auto e = parse_state<SbasEphemeris>(satellite, record, TimeScale::gps);
  e.transmitted = transmission(record, frame_time, e.toe, e.toe.seconds_of_week());
  e.health = flags_of(record, health, "the health");
  e.issue = flags_of(record, sbas_issue, "IODN").value_or(0);
  // "Do not use" is 32767 m, or a bit of the health. No URA is 15 m, so that is its index, which some files hold.
  const double accuracy_m = record.number_or_blank(sbas_accuracy, "the accuracy").value_or(unknown);
  const bool refused = (e.health.value_or(0) & sbas_not_for_ranging) != 0 || accuracy_m == 15;
  if (accuracy_m >= 0 && accuracy_m <= 6144 && !refused) e.accuracy_m = accuracy_m;
  return e;
}

std::string format_rinex_ephemeris(const GlonassEphemeris& ephemeris) {
  RinexCells cells = state_cells(ephemeris);
  (ephemeris.kind == GlonassMessage::l3oc ? set_l3oc_cells : set_fdma_cells)(cells, ephemeris);
  return format_rinex_record(to_string(ephemeris.satellite), ephemeris.toe.utc(0), std::span(cells).subspan(1));
}

std::string format_rinex_ephemeris(const SbasEphemeris& ephemeris) {
  const SbasEphemeris& e = ephemeris;
  RinexCells cells = state_cells(e);
  cells[frame_time] = e.toe.seconds_of_week() + (e.transmitted - e.toe).count();
  // RINEX would have 31 where message type 17 has not been heard, which readers take for unhealthy.
  cells[health] = e.health.value_or(e.accuracy_m ? 0 : sbas_not_for_ranging);
  cells[sbas_accuracy] = e.accuracy_m.value_or(32'767);
  cells[sbas_issue] = e.issue;
  return format_rinex_record(to_string(e.satellite), e.toe.calendar(0), std::span(cells).subspan(1));
}

}  // namespace perigee::nav
