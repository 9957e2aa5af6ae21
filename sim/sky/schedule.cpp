#include "sim/sky/schedule.hpp"

#include "core/time_scale.hpp"

namespace perigee::sim {
namespace {

struct Rhythm {
  int period_s;
  /// From the start of a turn to its toe.
  int toe_lead_s;
  /// The fit reaches this far before and after toe.
  int before_s;
  int after_s;
};

Rhythm rhythm_of(System system, nav::EphemerisKind kind) {
  switch (system) {
    case System::gps: return {7200, nav::is_cnav(kind) ? 5400 : 7200, 7200, 7200};
    case System::glonass: return {1800, 900, 900, 900};
    case System::galileo: return {600, 0, 600, 10'800};
    case System::beidou: return {3600, 0, 1800, 5400};
    case System::qzss: return {3600, 3600, 3600, 3600};
    case System::navic: return {7200, 0, 7200, 7200};
    case System::sbas: break;
  }
  return {256, 128, 200, 200};
}

}  // namespace

nav::EphemerisKind first_kind(System system) {
  if (system == System::galileo) return nav::EphemerisKind::inav;
  return system == System::beidou ? nav::EphemerisKind::d1_d2 : nav::EphemerisKind::lnav;
}

Slot slot_at(System system, nav::EphemerisKind kind, GpsTime time) {
  const Rhythm rhythm = rhythm_of(system, kind);
  const int period_s = rhythm.period_s;
  const auto gps_of = [&](std::int64_t own_s) {
    const GpsTime reading = GpsTime{} + Seconds{own_s};
    if (system == System::glonass) return GpsTime::from_utc(reading.calendar());
    return system == System::beidou ? reading + gps_minus_beidou : reading;
  };
  // A system's clock is never ahead of GPS time, and never a whole turn behind.
  std::int64_t number = time.whole_seconds() / period_s;
  if (gps_of(number * period_s) > time) --number;
  const std::int64_t begin_s = number * period_s;
  return {number, gps_of(begin_s), gps_of(begin_s + period_s), gps_of(begin_s + rhythm.toe_lead_s)};
}

nav::TimeSpan fit_span(System system, GpsTime toe) {
  const Rhythm rhythm = rhythm_of(system, first_kind(system));
  return {toe - Seconds{rhythm.before_s}, toe + Seconds{rhythm.after_s}};
}

void number_issue(const Slot& slot, nav::Ephemeris& ephemeris) {
  // D1 and D2 tell the age of the data instead, in hours.
  ephemeris.issue = ephemeris.kind == nav::EphemerisKind::d1_d2 ? 1 : static_cast<int>(slot.number % 128);
  if (ephemeris.satellite.system != System::galileo) ephemeris.clock_issue = ephemeris.issue;
}

}  // namespace perigee::sim
