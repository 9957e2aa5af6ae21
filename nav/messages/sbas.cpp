#include "nav/messages/sbas.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "nav/messages/accuracy.hpp"
#include "nav/messages/crc_frame.hpp"
#include "nav/messages/state_vector_record.hpp"
#include "nav/messages/system_time.hpp"
#include "nav/products/almanac_making.hpp"

namespace perigee::nav {
namespace sbas {
namespace {

using enum Coding;

struct Record : StateVectorRecord {
  int issue = 0;
  int ura = 0;
};

constexpr int ephemeris_type = 9;
constexpr int time_type = 12;
constexpr int almanac_type = 17;
constexpr int null_type = 63;
constexpr int toe_step_s = 16;
constexpr int cycle_s = 32;

// The layout (RTCA DO-229).
// clang-format off
constexpr std::array preambles{0x53, 0x9A, 0xC6};
constexpr Field preamble     {"preamble", {1, 8}};
constexpr Field message_type {"type",     {9, 6}};
constexpr Field utc_standard {"UTC ID",   {119, 3}};  // type 12
constexpr Field start_time   {"TOW",      {122, 20}};
constexpr Field week_number  {"WN",       {142, 10}, week};
constexpr int no_utc = 7;

constexpr FieldRow<Record> type_9[]{
    {{"IODN", {15, 8}},                               &Record::issue},
    {{"t0",   {23, 13},  natural,         toe_step_s}, &Record::toe_of_day_s},
    {{"URA",  {36, 4}},                               &Record::ura},
    {{"x",    {40, 30},  twos_complement, 0.08},      &Record::x_m},
    {{"y",    {70, 30},  twos_complement, 0.08},      &Record::y_m},
    {{"z",    {100, 25}, twos_complement, 0.4},       &Record::z_m},
    {{"vx",   {125, 17}, twos_complement, 6.25e-4},   &Record::vx_mps},
    {{"vy",   {142, 17}, twos_complement, 6.25e-4},   &Record::vy_mps},
    {{"vz",   {159, 18}, twos_complement, 4e-3},      &Record::vz_mps},
    {{"ax",   {177, 10}, twos_complement, 1.25e-5},   &Record::ax_mps2},
    {{"ay",   {187, 10}, twos_complement, 1.25e-5},   &Record::ay_mps2},
    {{"az",   {197, 10}, twos_complement, 6.25e-5},   &Record::az_mps2},
    {{"aGf0", {207, 12}, twos_complement, 0x1p-31},   &Record::clock_offset_s},
    {{"aGf1", {219, 8},  twos_complement, 0x1p-40},   &Record::clock_drift}};

/// Three such runs follow the type.
constexpr int almanac_bits = 67;
constexpr Field almanac_prn  {"PRN", {3, 8}};
constexpr Field almanac_time {"t0",  {216, 11}, natural, 64};
constexpr FieldRow<Record> type_17[]{
    {{"x",    {19, 15},  twos_complement, 2600},      &Record::x_m},
    {{"y",    {34, 15},  twos_complement, 2600},      &Record::y_m},
    {{"z",    {49, 9},   twos_complement, 26'000},    &Record::z_m},
    {{"vx",   {58, 3},   twos_complement, 10},        &Record::vx_mps},
    {{"vy",   {61, 3},   twos_complement, 10},        &Record::vy_mps},
    {{"vz",   {64, 4},   twos_complement, 40.96},     &Record::vz_mps}};
// clang-format on

GpsTime nearest_with_time_of_day(GpsTime now, double time_of_day_s) {
  const double now_s = std::floor(now.seconds_of_week());
  return GpsTime::from_week(now.week(), 0) + Seconds{now_s + std::remainder(time_of_day_s - now_s, seconds_per_day)};
}

SbasEphemeris read_ephemeris(BitView message, SatelliteId satellite, GpsTime now) {
  const Record record = read_record(type_9, message, Record{});
  return record.put_into(SbasEphemeris{.satellite = satellite,
                                       .issue = record.issue,
                                       .transmitted = now,
                                       .toe = nearest_with_time_of_day(now, record.toe_of_day_s),
                                       .accuracy_m = ura_m(record.ura)});
}

std::vector<Almanac> read_almanacs(BitView message, GpsTime now) {
  const GpsTime toa = nearest_with_time_of_day(now, almanac_time.value(message));
  std::vector<Almanac> almanacs;
  for (const int start : {14, 14 + almanac_bits, 14 + 2 * almanac_bits}) {
    const BitView run = message.subspan(start);
    const int prn = almanac_prn.integer(run);
    const SbasEphemeris rough =
        read_record(type_17, run, Record{}).put_into(SbasEphemeris{.toe = toa, .accuracy_m = 0});
    if (prn >= 120 && prn <= 158 && rough.usable())
      almanacs.push_back(geosynchronous_almanac({System::sbas, prn - 100}, toa, rough.state(toa)));
  }
  return almanacs;
}

void write_ephemeris(BitSpan message, const SbasEphemeris& e) {
  try {
    const double toe_s = std::fmod(e.toe.seconds_of_week(), seconds_per_day);
    if (std::fmod(toe_s, toe_step_s) != 0) throw DataError(fmt::format("t0 must be a multiple of {} s", toe_step_s));
    write_fields(type_9, message, Record{StateVectorRecord::of(e, toe_s), e.issue, ura_index(e.accuracy_m)});
  } catch (const DataError& error) {
    throw DataError(fmt::format("SBAS type 9 of {}: {}", to_string(e.satellite), error.what()));
  }
}

class SbasDecoder final : public MessageDecoder {
 public:
  explicit SbasDecoder(SatelliteId satellite) : satellite_(satellite) {}

  Decoded decode(const CheckedFrame& frame, GpsTime reference) override {
    const int type = sbas_message_type(frame);
    if (type == ephemeris_type)
      return {.sbas_ephemeris = read_ephemeris(frame.bits, satellite_, told_.value_or(reference))};
    if (type == almanac_type) return {.almanacs = read_almanacs(frame.bits, told_.value_or(reference))};
    if (type != time_type) return {};

    const int start_s = start_time.integer(frame.bits);
    const BroadcastWeek its_week{.number = week_number.integer(frame.bits), .modulus = 1 << week_number.length()};
    const bool empty = start_s == 0 && its_week.number == 0;
    if (empty || start_s >= seconds_per_week || start_s % 3 != sbas_second_modulo_3(frame)) return {};
    told_ = GpsTime::from_week(its_week.nearest_gps_week(reference), start_s);
    return {.time_of_week_s = start_s, .week = its_week};
  }

 private:
  SatelliteId satellite_;
  /// By the latest type 12.
  std::optional<GpsTime> told_;
};

}  // namespace
}  // namespace sbas

std::optional<CheckedFrame> check_sbas_message(BitView received) {
  return check_crc_frame(received, sbas_message_bits, sbas::preamble, sbas::preambles);
}

int sbas_message_type(const CheckedFrame& message) { return sbas::message_type.integer(message.bits); }

int sbas_second_modulo_3(const CheckedFrame& message) {
  return static_cast<int>(std::ranges::find(sbas::preambles, sbas::preamble.integer(message.bits)) -
                          sbas::preambles.begin());
}

std::unique_ptr<MessageDecoder> make_sbas_decoder(SatelliteId satellite) {
  return std::make_unique<sbas::SbasDecoder>(satellite);
}

Bits encode_sbas_message(GpsTime start, const SbasEphemeris& ephemeris) {
  const int start_s = frame_start_s(start, System::gps, sbas_message_s, "SBAS");
  Bits message(sbas_message_bits);
  sbas::preamble.write(message, sbas::preambles.at(start_s % 3));
  sbas::message_type.write(message, sbas::null_type);
  if (start_s % sbas::cycle_s == 0) {
    sbas::message_type.write(message, sbas::time_type);
    sbas::utc_standard.write(message, sbas::no_utc);
    sbas::start_time.write(message, start);
    sbas::week_number.write(message, start);
  } else if (start_s % sbas::cycle_s == 1) {
    sbas::message_type.write(message, sbas::ephemeris_type);
    sbas::write_ephemeris(message, ephemeris);
  }
  write_crc(message);
  return message;
}

SbasEphemeris rounded_to_sbas(const SbasEphemeris& ephemeris) {
  Bits message(sbas_message_bits);
  sbas::write_ephemeris(message, ephemeris);
  SbasEphemeris result = sbas::read_ephemeris(message, ephemeris.satellite, ephemeris.toe);
  result.transmitted = ephemeris.transmitted;
  return result;
}

}  // namespace perigee::nav
