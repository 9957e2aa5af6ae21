#include <fmt/core.h>

#include <cmath>

#include "core/error.hpp"
#include "nav/messages/crc_frame.hpp"
#include "nav/messages/ephemeris_parts.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/moscow_time.hpp"
#include "nav/messages/state_vector_record.hpp"

namespace perigee::nav {
namespace l3oc {
namespace {

using enum Coding;

struct Record : StateVectorRecord {
  double clock_curvature_per_s = 0;
  double age_days = 0;
};

constexpr int first_type = 10;
constexpr int strings_per_frame = 6;
constexpr int toe_step_s = 90;
constexpr double km = 1000;

// The layout (GLONASS CDMA L3 ICD 1.0).
// clang-format off
constexpr int preamble_bits[]{0b00000100100101001110};
constexpr Field preamble    {"preamble", {1, 20}};
constexpr Field string_type {"type",     {21, 6}};
constexpr Field start_time  {"TS",       {27, 15}, natural, l3oc_string_s};
constexpr Field slot        {"j",        {42, 6}};
/// The signal is unhealthy, and the string's data is not valid.
constexpr Field faults      {"H and l",  {48, 2}};
constexpr Field period      {"N4",       {58, 5}};  // string 10
constexpr Field day         {"NT",       {63, 11}};
constexpr Field frame_size  {"PS",       {77, 6}};

constexpr FieldRow<Record> string_10[]{
    {{"tb",    {83, 10},  natural,        toe_step_s},   &Record::toe_of_day_s},
    {{"EE",    {93, 8},   natural,        0.25},         &Record::age_days},
    {{"tau",   {123, 32}, sign_magnitude, -0x1p-38},     &Record::clock_offset_s},
    {{"gamma", {155, 19}, sign_magnitude, 0x1p-48},      &Record::clock_drift},
    {{"beta",  {174, 15}, sign_magnitude, 0x1p-57},      &Record::clock_curvature_per_s}};

constexpr FieldRow<Record> string_11[]{
    {{"x",     {58, 40},  sign_magnitude, 0x1p-20 * km}, &Record::x_m},
    {{"y",     {98, 40},  sign_magnitude, 0x1p-20 * km}, &Record::y_m},
    {{"z",     {138, 40}, sign_magnitude, 0x1p-20 * km}, &Record::z_m},
    {{"vx",    {178, 35}, sign_magnitude, 0x1p-30 * km}, &Record::vx_mps},
    {{"vy",    {213, 35}, sign_magnitude, 0x1p-30 * km}, &Record::vy_mps}};

constexpr FieldRow<Record> string_12[]{
    {{"vz",    {58, 35},  sign_magnitude, 0x1p-30 * km}, &Record::vz_mps},
    {{"ax",    {93, 15},  sign_magnitude, 0x1p-39 * km}, &Record::ax_mps2},
    {{"ay",    {108, 15}, sign_magnitude, 0x1p-39 * km}, &Record::ay_mps2},
    {{"az",    {123, 15}, sign_magnitude, 0x1p-39 * km}, &Record::az_mps2}};

constexpr std::array<Table<Record>, 3> ephemeris_strings{string_10, string_11, string_12};
// clang-format on

MoscowTime time_of(BitView first_string) {
  return {period.integer(first_string), day.integer(first_string), start_time.value(first_string)};
}

GlonassEphemeris assemble(const EphemerisParts& strings) {
  Record record;
  bool faulty = false;
  for (std::size_t i = 0; i < ephemeris_strings.size(); ++i) {
    read_fields(ephemeris_strings[i], strings[i], record);
    faulty |= faults.integer(strings[i]) != 0;
  }
  const MoscowTime start = time_of(strings[0]);
  return record.put_into(GlonassEphemeris{.satellite = {System::glonass, slot.integer(strings[0])},
                                          .transmitted = start.gps(),
                                          .toe = start.nearest_with_time_of_day(record.toe_of_day_s).gps(),
                                          .health = faulty ? 1 : 0,
                                          .age_days = static_cast<int>(record.age_days),
                                          .kind = GlonassMessage::l3oc,
                                          .clock_curvature_per_s = record.clock_curvature_per_s});
}

/// `index` counts the strings of a frame from 0.
Bits encode_string(std::size_t index, const MoscowTime& now, const GlonassEphemeris& e) {
  Bits string(l3oc_string_bits);
  try {
    const Record record{StateVectorRecord::of(e, MoscowTime::at(e.toe).second), e.clock_curvature_per_s,
                        static_cast<double>(e.age_days)};
    if (std::fmod(record.toe_of_day_s, toe_step_s) != 0) throw DataError("tb must be a multiple of 90 s of UTC");
    preamble.write(string, preamble_bits[0]);
    start_time.write(string, now.second);
    slot.write(string, e.satellite.number);
    faults.write(string, e.health != 0 ? 0b10 : 0);
    if (index < ephemeris_strings.size()) {
      string_type.write(string, first_type + static_cast<int>(index));
      write_fields(ephemeris_strings[index], string, record);
    }
    if (index == 0) {
      period.write(string, now.period);
      day.write(string, now.day);
      frame_size.write(string, strings_per_frame);
    }
  } catch (const DataError& error) {
    throw DataError(fmt::format("L3OC of {}: {}", to_string(e.satellite), error.what()));
  }
  write_crc(string);
  return string;
}

class L3ocDecoder final : public MessageDecoder {
 public:
  explicit L3ocDecoder(SatelliteId satellite) : satellite_(satellite) {}

  Decoded decode(const CheckedFrame& frame, GpsTime /*reference*/) override {
    const Bits& string = frame.bits;
    if (slot.integer(string) != satellite_.number) {
      *this = L3ocDecoder(satellite_);
      return {.wrong_satellite = true};
    }
    const int index = string_type.integer(string) - first_type;
    const int start_s = start_time.integer(string);
    if (start_s >= seconds_per_day) return {};
    if (latest_) latest_ = latest_->shortly_after_with_time_of_day(start_s);
    if (index == 0 && period.integer(string) != 0 && day.integer(string) != 0) latest_ = time_of(string);
    Decoded decoded{.sender = satellite_};
    if (!latest_) return decoded;

    tell_time(latest_->gps(), decoded);
    if (index < 0 || index >= std::ssize(ephemeris_strings)) return decoded;
    // Only string 10 has tb, so the three must follow each other.
    strings_.add(index, (start_s - index * l3oc_string_s + seconds_per_day) % seconds_per_day, string);
    if (strings_.complete()) decoded.glonass_ephemeris = assemble(strings_);
    return decoded;
  }

 private:
  SatelliteId satellite_;
  std::optional<MoscowTime> latest_;
  EphemerisParts strings_{ephemeris_strings.size()};
};

}  // namespace
}  // namespace l3oc

std::optional<CheckedFrame> check_l3oc_string(BitView received) {
  return check_crc_frame(received, l3oc_string_bits, l3oc::preamble, l3oc::preamble_bits);
}

std::unique_ptr<MessageDecoder> make_l3oc_decoder(SatelliteId satellite) {
  return std::make_unique<l3oc::L3ocDecoder>(satellite);
}

Bits encode_l3oc_string(GpsTime start, const GlonassEphemeris& ephemeris) {
  const MoscowTime now = MoscowTime::of_string(start, l3oc_string_s);
  return l3oc::encode_string(static_cast<int>(now.second) / l3oc_string_s % l3oc::strings_per_frame, now, ephemeris);
}

GlonassEphemeris rounded_to_l3oc(const GlonassEphemeris& ephemeris) {
  EphemerisParts strings(l3oc::ephemeris_strings.size());
  for (std::size_t i = 0; i < l3oc::ephemeris_strings.size(); ++i) {
    strings.add(i, 0, l3oc::encode_string(i, MoscowTime::at(ephemeris.toe), ephemeris));
  }
  GlonassEphemeris result = l3oc::assemble(strings);
  result.transmitted = ephemeris.transmitted;
  return result;
}

}  // namespace perigee::nav
