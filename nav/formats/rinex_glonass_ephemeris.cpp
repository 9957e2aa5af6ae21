#include "nav/formats/rinex_glonass_ephemeris.hpp"

#include <array>
#include <cmath>

namespace perigee::nav {
namespace {

constexpr double metres_per_km = 1000;
/// In place of a value that is not known.
constexpr double unknown = 0.999999999999e9;

enum Cell : std::size_t {
  clock_offset = 1,
  clock_drift = 2,
  frame_time = 3,
  // Each is followed by its velocity and its acceleration.
  x = 4,
  y = 8,
  z = 12,
  health = 7,
  channel = 11,
  age = 15,
  status_flags = 16,
  group_delay = 17,
  accuracy_index = 18,
  health_flags = 19,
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

}  // namespace

GlonassEphemeris parse_rinex_glonass(SatelliteId satellite, const RinexRecord& record) {
  const auto metres = [&](std::size_t cell) { return metres_per_km * record.number(cell, "the state vector"); };
  GlonassEphemeris e{.satellite = satellite,
                     .channel = record.integer(channel, "the frequency channel"),
                     .toe = record.epoch(TimeScale::utc),
                     .position = {metres(x), metres(y), metres(z)},
                     .velocity = {metres(x + 1), metres(y + 1), metres(z + 1)},
                     .acceleration_mps2 = {metres(x + 2), metres(y + 2), metres(z + 2)},
                     .clock_offset_s = record.number(clock_offset, "the clock bias"),
                     .clock_drift = record.number(clock_drift, "the clock drift"),
                     .health = record.integer(health, "the health"),
                     .age_days = record.integer(age, "the age")};
  if (e.channel > 127) e.channel -= 256;  // some receivers write the byte without its sign
  // It counts from the start of the UTC week, or in RINEX 2 of the day.
  const double frame_s = record.number(frame_time, "the frame time");
  e.transmitted = e.toe + Seconds{std::remainder(frame_s - utc_seconds_of_week(e.toe), seconds_per_day)};
  if (record.line_count() > rinex_glonass_lines) parse_fifth_line(record, e);
  return e;
}

std::string format_rinex_ephemeris(const GlonassEphemeris& ephemeris) {
  const GlonassEphemeris& e = ephemeris;
  std::array<std::optional<double>, health_flags + 1> cells;
  const auto set_axis = [&](Cell first, const std::array<double, 3>& metres) {
    for (std::size_t i = 0; i < metres.size(); ++i) cells.at(first + i) = metres.at(i) / metres_per_km;
  };
  set_axis(x, {e.position.x, e.velocity.x, e.acceleration_mps2[0]});
  set_axis(y, {e.position.y, e.velocity.y, e.acceleration_mps2[1]});
  set_axis(z, {e.position.z, e.velocity.z, e.acceleration_mps2[2]});
  cells[clock_offset] = e.clock_offset_s;
  cells[clock_drift] = e.clock_drift;
  cells[frame_time] = utc_seconds_of_week(e.transmitted);
  cells[health] = e.health;
  cells[channel] = e.channel;
  cells[age] = e.age_days;
  cells[status_flags] = e.status_flags;
  cells[group_delay] = e.l2_minus_l1_delay_s.value_or(unknown);
  cells[accuracy_index] = e.accuracy_index;
  cells[health_flags] = e.health_flags;
  return format_rinex_record(to_string(e.satellite), e.toe.utc(0), std::span(cells).subspan(1));
}

}  // namespace perigee::nav
