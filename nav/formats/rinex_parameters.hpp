#pragma once

#include <array>
#include <string>

#include "nav/formats/rinex_record.hpp"
#include "nav/products/system_parameters.hpp"

/// Ionospheres and time offsets: their names in RINEX, and the records that hold them from version 4 on.
namespace perigee::nav {

struct KlobucharName {
  /// In a header, where A and B follow it.
  std::string_view type;
  /// The system and message of a record.
  std::string_view source;
  std::optional<Klobuchar> SystemParameters::*member;
};

inline constexpr std::array<KlobucharName, 4> klobuchar_names{
    {{"GPS", "G   LNAV", &SystemParameters::klobuchar},
     {"QZS", "J   LNAV", &SystemParameters::qzss_klobuchar},
     {"BDS", "C   D1D2", &SystemParameters::beidou_klobuchar},
     {"IRN", "I   LNAV", &SystemParameters::navic_klobuchar}}};

struct TimeOffsetName {
  std::string_view type;
  std::string_view source;
  std::string_view utc;
  std::optional<TimeOffset> SystemParameters::*member;
  /// RINEX has the first scale of `type` minus the second.
  double sign = 1;

  [[nodiscard]] bool in_beidou_time() const { return source.front() == 'C'; }
  /// From the member's sign and time scale to RINEX's, and back.
  [[nodiscard]] TimeOffset to_rinex(const TimeOffset& offset) const;
  [[nodiscard]] TimeOffset from_rinex(const TimeOffset& offset) const;
};

inline constexpr std::array<TimeOffsetName, 8> time_offset_names{
    {{"GPUT", "G   LNAV", "UTC(USNO)", &SystemParameters::gps_minus_utc},
     {"GAUT", "E   IFNV", "UTCGAL", &SystemParameters::galileo_minus_utc},
     {"GAGP", "E   IFNV", "", &SystemParameters::galileo_minus_gps},
     {"QZUT", "J   LNAV", "UTC(NICT)", &SystemParameters::qzss_minus_utc},
     {"BDUT", "C   D1D2", "UTC(NTSC)", &SystemParameters::beidou_minus_utc},
     {"IRUT", "I   LNAV", "UTC(NPLI)", &SystemParameters::navic_minus_utc},
     {"GLUT", "R   FDMA", "UTC(SU)", &SystemParameters::glonass_minus_utc},
     {"GLGP", "R   FDMA", "", &SystemParameters::gps_minus_glonass, -1}}};

/// The record under a title such as "> ION G12 LNAV". Empty if it is of a kind that `SystemParameters` does not hold.
[[nodiscard]] std::optional<SystemParameters> parse_parameter_record(const Line& title, const RinexRecord& record);

/// The store does not know which satellite sent them or when, so they name the system, and `sent`.
[[nodiscard]] std::string format_parameter_records(const SystemParameters& parameters, GpsTime sent, double version);

}  // namespace perigee::nav
