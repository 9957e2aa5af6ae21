#include "nav/products/system_parameters.hpp"

#include <cmath>

namespace perigee::nav {

TimeOffset TimeOffset::on_grid(int step_s) const {
  const Seconds back{std::fmod(reference.seconds_of_week(), step_s)};
  return {.reference = reference - back, .a0_s = a0_s - a1 * back.count(), .a1 = a1};
}

LeapSeconds LeapSeconds::unchanging(GpsTime time) {
  return {.current_s = time.leap_seconds(), .announced_s = time.leap_seconds(), .week = time.week() - 1};
}

void SystemParameters::update(const SystemParameters& newer) {
  if (newer.klobuchar) klobuchar = newer.klobuchar;
  if (newer.nequick) nequick = newer.nequick;
  if (newer.gps_minus_utc) gps_minus_utc = newer.gps_minus_utc;
  if (newer.galileo_minus_utc) galileo_minus_utc = newer.galileo_minus_utc;
  if (newer.galileo_minus_gps) galileo_minus_gps = newer.galileo_minus_gps;
  if (newer.leap_seconds) leap_seconds = newer.leap_seconds;
}

}  // namespace perigee::nav
