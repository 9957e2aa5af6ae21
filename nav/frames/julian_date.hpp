#pragma once

#include "core/time.hpp"

namespace perigee::nav {

/// In two parts, as ERFA takes it: one double would resolve only 40 microseconds, 2 cm at the equator.
struct JulianDate {
  /// Of a midnight.
  double day = 0;
  double fraction = 0;

  [[nodiscard]] double days_since_j2000() const { return day - 2'451'545 + fraction; }
};

/// In a time scale that is `ahead_s` ahead of GPS time.
[[nodiscard]] inline JulianDate julian_date(GpsTime time, double ahead_s) {
  constexpr double gps_origin = 2'444'244.5;
  const std::int64_t days = time.whole_seconds() / seconds_per_day;
  const auto seconds = static_cast<double>(time.whole_seconds() % seconds_per_day);
  return {gps_origin + static_cast<double>(days), (seconds + time.fraction_s() + ahead_s) / seconds_per_day};
}

[[nodiscard]] inline JulianDate terrestrial_time(GpsTime time) { return julian_date(time, 19 + 32.184); }

[[nodiscard]] inline JulianDate universal_time(GpsTime time, double ut1_minus_utc_s) {
  return julian_date(time, ut1_minus_utc_s - time.leap_seconds());
}

}  // namespace perigee::nav
