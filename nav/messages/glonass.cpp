#include "nav/messages/glonass.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "nav/frames/earth.hpp"
#include "nav/messages/glonass_fields.hpp"
#include "nav/messages/moscow_time.hpp"
#include "nav/products/almanac_making.hpp"

namespace perigee::nav {
namespace glonass {
namespace {

constexpr int frame_s = 30;
constexpr int strings_per_frame = frame_s / glonass_string_s;
constexpr int superframe_s = 150;
constexpr int last_ephemeris_string = 5;
constexpr double gravity_m3ps2 = 3.986004418e14;

/// Bits 78 to 85. The data, from its last bit to its first, takes the numbers from 3 that are no power of two, and each
/// check bit covers those with one binary digit set. The first is the parity of all the rest.
int hamming_check(BitView string) {
  constexpr int data_bits = 77;
  unsigned sums = 0;
  unsigned ones = 0;
  unsigned number = 2;
  for (int i = data_bits - 1; i >= 0; --i) {
    number += std::has_single_bit(number + 1) ? 2 : 1;
    if (string[i] != 0) sums ^= number;
    ones += string[i];
  }
  return static_cast<int>((ones + std::popcount(sums)) % 2 << 7 | sums);
}

constexpr Field check_bits{"KX", {78, 8}};

GlonassEphemeris ephemeris_of(const Record& r, int channel, const MoscowTime& frame_start) {
  return r.put_into(
      GlonassEphemeris{.satellite = {System::glonass, r.slot},
                       .channel = channel,
                       .transmitted = frame_start.gps(),
                       .toe = frame_start.nearest_with_time_of_day(r.toe_of_day_s).gps(),
                       .health = r.unhealthy | r.malfunction,
                       .age_days = r.age_days,
                       .status_flags = r.p | r.p1 << 2 | r.p2 << 4 | r.p3 << 5 | r.p4 << 6 | r.generation << 7,
                       .l2_minus_l1_delay_s = r.l2_minus_l1_delay_s,
                       .accuracy_index = r.accuracy_index});
}

Record record_of(const GlonassEphemeris& e, const MoscowTime& now, const SystemParameters& parameters) {
  constexpr int glonass_m = 1 << 7;
  constexpr int no_accuracy = 15;
  const auto offset_s = [&](const std::optional<TimeOffset>& offset) {
    return offset ? offset->referred_to(now.gps()).a0_s : 0;
  };
  const int start_s = static_cast<int>(now.second) / frame_s * frame_s;
  const int flags = e.status_flags.value_or(glonass_m);
  Record r{StateVectorRecord::of(e, MoscowTime::at(e.toe).second)};
  if (std::fmod(r.toe_of_day_s, toe_step_s) != 0) throw DataError("tb must be a whole quarter of an hour of UTC");
  r.hours = start_s / 3600;
  r.minutes = start_s / 60 % 60;
  r.seconds = start_s % 60;
  r.day = r.almanac_day = now.day;
  r.period = now.period;
  r.slot = e.satellite.number;
  r.unhealthy = r.malfunction = e.health != 0 ? 1 : 0;
  r.age_days = e.age_days;
  r.accuracy_index = e.accuracy_index.value_or(no_accuracy);
  r.l2_minus_l1_delay_s = e.l2_minus_l1_delay_s.value_or(0);
  r.glonass_minus_utc_s = offset_s(parameters.glonass_minus_utc);
  r.gps_minus_glonass_s = offset_s(parameters.gps_minus_glonass);
  r.p = flags & 3;
  r.p1 = flags >> 2 & 3;
  r.p2 = flags >> 4 & 1;
  r.p3 = flags >> 5 & 1;
  r.p4 = flags >> 6 & 1;
  r.generation = flags >> 7 & 3;
  return r;
}

/// Eight check bits let some damaged strings through, but hardly with the energy of these orbits.
bool is_in_the_constellation(const Record& r) {
  const double speed_mps =
      std::hypot(r.vx_mps - earth_rotation_radps * r.y_m, r.vy_mps + earth_rotation_radps * r.x_m, r.vz_mps);
  const double axis_m = 1 / (2 / std::hypot(r.x_m, r.y_m, r.z_m) - speed_mps * speed_mps / gravity_m3ps2);
  return std::abs(axis_m - 25'508e3) < 100e3;
}

/// The period is from node to node, so it holds the drift of the perigee, and only that of the node is left to add.
Almanac almanac_of(const NodeRecord& node, int period, int day) {
  constexpr double j2 = 1.08262575e-3;
  const double motion_radps = two_pi / (43'200 + node.period_offset_s);
  const double axis_m = std::cbrt(gravity_m3ps2 / (motion_radps * motion_radps));
  const double inclination_rad = 63 * radians_per_degree + node.inclination_offset_rad;
  return {
      .satellite = {System::glonass, node.slot},
      .toa = MoscowTime{period, day, node.time_of_day_s}.gps(),
      .sqrt_a = std::sqrt(axis_m),
      .eccentricity = node.eccentricity,
      .inclination_rad = inclination_rad,
      .node_rad = node.longitude_rad,
      .node_rate_radps = -1.5 * j2 * motion_radps * std::pow(earth_radius_m / axis_m, 2) * std::cos(inclination_rad),
      .perigee_rad = node.perigee_rad,
      .mean_anomaly_rad = -node.perigee_rad + 2 * node.eccentricity * std::sin(node.perigee_rad),
      .af0_s = node.clock_offset_s,
      .healthy = node.healthy != 0,
      .glonass_channel = node.carrier};
}

/// The last two strings of a superframe have other content.
bool holds_almanac(int number, int frame_start_s) {
  return number > last_ephemeris_string && (number < 14 || frame_start_s % superframe_s != superframe_s - frame_s);
}

/// The reverse of `almanac_of`.
NodeRecord first_node_after(GpsTime midnight, const Almanac& almanac) {
  const double motion_radps = std::sqrt(gravity_m3ps2) / std::pow(almanac.sqrt_a, 3);
  const double anomaly_at_node_rad = -almanac.perigee_rad + 2 * almanac.eccentricity * std::sin(almanac.perigee_rad);
  const double ahead_rad =
      std::remainder(anomaly_at_node_rad - referred_to(almanac, midnight).mean_anomaly_rad, two_pi);
  const double time_of_day_s = (ahead_rad < 0 ? ahead_rad + two_pi : ahead_rad) / motion_radps;
  const Almanac at_node = referred_to(almanac, midnight + Seconds{time_of_day_s});
  return {.healthy = almanac.healthy.value_or(true) ? 1 : 0,
          .slot = almanac.satellite.number,
          .carrier = almanac.glonass_channel.value_or(0),
          .clock_offset_s = at_node.af0_s,
          .longitude_rad = at_node.node_rad,
          .inclination_offset_rad = almanac.inclination_rad - 63 * radians_per_degree,
          .eccentricity = almanac.eccentricity,
          .perigee_rad = std::remainder(almanac.perigee_rad, two_pi),
          .time_of_day_s = time_of_day_s,
          .period_offset_s = two_pi / motion_radps - 43'200};
}

/// The place stays empty without an almanac that names its channel and fits both strings.
void write_almanac(Bits& string, int number, const MoscowTime& now, Almanacs almanacs) {
  const int frame = static_cast<int>(now.second) / frame_s;
  if (!holds_almanac(number, frame * frame_s)) return;
  const int slot = 5 * (frame % (superframe_s / frame_s)) + (number - last_ephemeris_string + 1) / 2;
  const auto found = std::ranges::find(almanacs, SatelliteId{System::glonass, slot}, &Almanac::satellite);
  if (found == almanacs.end() || !found->glonass_channel) return;
  const NodeRecord node = first_node_after(MoscowTime{now.period, now.day}.gps(), *found);
  Bits even = string;
  Bits odd = string;
  try {
    write_fields(almanac_even, even, node);
    write_fields(almanac_odd, odd, node);
  } catch (const DataError&) {
    return;
  }
  string = number % 2 == 0 ? even : odd;
}

Bits encode_string(int number, const MoscowTime& now, const GlonassEphemeris& ephemeris,
                   const SystemParameters& parameters, Almanacs almanacs = {}) {
  Bits string(glonass_string_bits);
  string_number.write(string, number);
  try {
    if (number <= last_ephemeris_string)
      write_fields(ephemeris_strings.at(number - 1), string, record_of(ephemeris, now, parameters));
  } catch (const DataError& error) {
    throw DataError(fmt::format("string {} of {}: {}", number, to_string(ephemeris.satellite), error.what()));
  }
  write_almanac(string, number, now, almanacs);
  check_bits.write(string, hamming_check(string));
  return string;
}

/// Only string 1 has a time, and none has an issue number. So each string is placed by the count of symbols, and they
/// are put together by the rule that an ephemeris changes only on a quarter of an hour.
class GlonassDecoder final : public MessageDecoder {
 public:
  GlonassDecoder(SatelliteId satellite, int channel) : slot_(satellite.number), channel_(channel) {}

  Decoded decode(const CheckedFrame& frame, GpsTime /*reference*/) override {
    const int number = string_number.integer(frame.bits);
    const int slot = number == 4 ? read_record(string_4, frame.bits, Record{}).slot : 0;
    if (number == 4 && slot_ != 0 && slot != slot_) {
      run_ = {};
      return {.wrong_satellite = true};
    }
    place(frame, number);
    if (slot != 0) run_.sender = {System::glonass, slot};

    Decoded decoded{.sender = run_.sender};
    if (number <= last_ephemeris_string) take_ephemeris(decoded);
    if (!run_.origin) return decoded;
    tell_time(after_origin(run_.latest * glonass_string_s).gps(), decoded);
    take_almanacs(decoded);
    return decoded;
  }

 private:
  struct String {
    Bits bits;
    int frame = 0;
  };
  /// Strings whose distances are known. They and their frames are counted from the start of the first one's frame.
  struct Run {
    int latest = 0;
    /// The latest of each number.
    std::array<String, strings_per_frame> strings;
    /// The time of day at which frame 0 began, once a string 1 has come.
    std::optional<int> origin_s;
    /// The same with its date, once an ephemeris has vouched for both.
    std::optional<MoscowTime> origin;
    std::optional<SatelliteId> sender;
  };

  /// Starts a new run unless the string's number and time are those that the count says.
  void place(const CheckedFrame& frame, int number) {
    const auto origin_s = [&] {
      const int start_s = read_record(string_1, frame.bits, Record{}).frame_start_s();
      return (start_s - run_.latest * glonass_string_s % seconds_per_day + seconds_per_day) % seconds_per_day;
    };
    run_.latest += frame.frames_since_previous.value_or(0);
    const bool in_turn = frame.frames_since_previous && run_.latest % strings_per_frame == number - 1;
    if (!in_turn || (number == 1 && run_.origin_s && *run_.origin_s != origin_s())) run_ = {.latest = number - 1};
    if (number == 1) run_.origin_s = origin_s();
    run_.strings.at(number - 1) = {frame.bits, run_.latest / strings_per_frame};
  }

  [[nodiscard]] int start_s(int frame) const { return *run_.origin_s + frame * frame_s; }
  [[nodiscard]] MoscowTime after_origin(int elapsed_s) const {
    return {run_.origin->period, run_.origin->day, run_.origin->second + elapsed_s};
  }
  /// The string has come, within the same period of the day as `frame`.
  [[nodiscard]] bool shares_period(const String& string, int frame, int period_s) const {
    return !string.bits.empty() && start_s(string.frame) / period_s == start_s(frame) / period_s;
  }

  void take_ephemeris(Decoded& decoded) {
    if (!run_.origin_s) return;
    const int frame = run_.latest / strings_per_frame;
    Record record;
    for (std::size_t i = 0; i < ephemeris_strings.size(); ++i) {
      if (!shares_period(run_.strings[i], frame, toe_step_s)) return;
      read_fields(ephemeris_strings[i], run_.strings[i].bits, record);
    }
    const MoscowTime start{record.period, record.day, static_cast<double>(start_s(frame) % seconds_per_day)};
    if (record.period == 0 || record.day == 0 || record.slot == 0 || !is_in_the_constellation(record)) return;
    run_.origin = MoscowTime{start.period, start.day, start.second - frame * frame_s};

    decoded.glonass_ephemeris = ephemeris_of(record, channel_, start);
    // To the start of the day, so that they stay the same from frame to frame.
    const GpsTime midnight = MoscowTime{record.period, record.day}.gps();
    decoded.parameters = {.glonass_minus_utc = TimeOffset{midnight, record.glonass_minus_utc_s},
                          .gps_minus_glonass = TimeOffset{midnight, record.gps_minus_glonass_s}};
  }

  /// Each pair of strings once, with the day that a string 5 of its superframe gives it.
  void take_almanacs(Decoded& decoded) {
    const String& dated = run_.strings[last_ephemeris_string - 1];
    for (int number = last_ephemeris_string + 1; number < strings_per_frame; number += 2) {
      const String& even = run_.strings[number - 1];
      String& odd = run_.strings[number];
      if (even.bits.empty() || odd.bits.empty() || even.frame != odd.frame) continue;
      if (!shares_period(dated, odd.frame, superframe_s) || !holds_almanac(number, start_s(odd.frame))) continue;
      const NodeRecord node =
          read_record(almanac_odd, std::exchange(odd.bits, {}), read_record(almanac_even, even.bits, NodeRecord{}));
      if (node.slot == 0 || node.period_offset_s == 0) continue;
      // In the first days of a period the almanac may still be of the last.
      const int day = read_record(string_5, dated.bits, Record{}).almanac_day;
      const int period = run_.origin->period - (day > run_.origin->day + 365 ? 1 : 0);
      decoded.almanacs.push_back(almanac_of(node, period, day));
    }
  }

  int slot_;
  int channel_;
  Run run_;
};

}  // namespace
}  // namespace glonass

std::optional<CheckedFrame> check_glonass_string(BitView received) {
  if (received.size() != glonass_string_bits || received.front() != 0 || glonass::string_number.integer(received) == 0)
    return std::nullopt;
  if (glonass::check_bits.integer(received) != glonass::hamming_check(received)) return std::nullopt;
  return CheckedFrame{.bits = Bits(received.begin(), received.end())};
}

std::unique_ptr<MessageDecoder> make_glonass_decoder(SatelliteId satellite, int channel) {
  return std::make_unique<glonass::GlonassDecoder>(satellite, channel);
}

Bits encode_glonass_string(GpsTime start, const GlonassEphemeris& ephemeris, const SystemParameters& parameters,
                           Almanacs almanacs) {
  const MoscowTime now = MoscowTime::of_string(start, glonass_string_s);
  const int number = static_cast<int>(now.second) % glonass::frame_s / glonass_string_s + 1;
  return glonass::encode_string(number, now, ephemeris, parameters, almanacs);
}

GlonassEphemeris rounded_to_glonass(const GlonassEphemeris& ephemeris) {
  const MoscowTime toe = MoscowTime::at(ephemeris.toe);
  glonass::Record record;
  for (int number = 1; number <= glonass::last_ephemeris_string; ++number) {
    read_fields(glonass::ephemeris_strings.at(number - 1), glonass::encode_string(number, toe, ephemeris, {}), record);
  }
  GlonassEphemeris result = glonass::ephemeris_of(record, ephemeris.channel, toe);
  result.transmitted = ephemeris.transmitted;
  return result;
}

}  // namespace perigee::nav
