#include "core/time_scale.hpp"

#include <utility>

#include "core/text.hpp"

namespace perigee {
namespace {

constexpr Seconds moscow_minus_utc = std::chrono::hours{3};

/// Of a scale without leap seconds.
Seconds lead_over_gps(TimeScale scale) {
  switch (scale) {
    case TimeScale::beidou: return -gps_minus_beidou;
    case TimeScale::tai: return Seconds{19};
    case TimeScale::tt: return Seconds{19 + 32.184};
    default: return Seconds{0};
  }
}

/// The seconds stay as they are, so a leap second keeps its 60.
Calendar in_another_zone(Calendar reading, Seconds shift) {
  const double second = std::exchange(reading.second, 0);
  reading = (GpsTime::from_calendar(reading) + shift).calendar();
  reading.second = second;
  return reading;
}

}  // namespace

GpsTime from_scale(const Calendar& reading, TimeScale scale) {
  if (scale == TimeScale::utc) return GpsTime::from_utc(reading);
  if (scale == TimeScale::glonass) return GpsTime::from_utc(in_another_zone(reading, -moscow_minus_utc));
  return GpsTime::from_calendar(reading) - lead_over_gps(scale);
}

Calendar to_scale(GpsTime time, TimeScale scale, int decimals) {
  if (scale == TimeScale::utc) return time.utc(decimals);
  if (scale == TimeScale::glonass) return in_another_zone(time.utc(decimals), moscow_minus_utc);
  return (time + lead_over_gps(scale)).calendar(decimals);
}

std::optional<TimeScale> time_scale_of_label(std::string_view label) {
  const std::string name = to_lower(trim(label));
  if (name == "gps" || name == "qzs" || name == "irn") return TimeScale::gps;
  if (name == "gal") return TimeScale::galileo;
  if (name == "bdt" || name == "bds") return TimeScale::beidou;
  if (name == "glo" || name == "utc") return TimeScale::utc;
  if (name == "tai") return TimeScale::tai;
  if (name == "tt") return TimeScale::tt;
  return std::nullopt;
}

}  // namespace perigee
