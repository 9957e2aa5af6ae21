#include "nav/frames/celestial.hpp"

#include <erfa.h>

#include "core/constants.hpp"
#include "nav/frames/julian_date.hpp"

namespace perigee::nav {
namespace {

/// Of the Earth rotation angle, per second of UT1.
constexpr double nominal_rate_radps = two_pi * 1.00273781191135448 / seconds_per_day;

std::array<double, 3> model_pole_rad(GpsTime time) {
  const JulianDate tt = terrestrial_time(time);
  double x = 0;
  double y = 0;
  eraXy06(tt.day, tt.fraction, &x, &y);
  return {x, y, eraS06(tt.day, tt.fraction, x, y)};
}

Velocity<Itrf> carried(const EarthRotation& earth, const Position<Itrf>& point) {
  const Position<Itrf> per_second = earth.rate_radps * cross(earth.pole, point);
  return {per_second.x, per_second.y, per_second.z};
}

}  // namespace

Velocity<Gcrf> EarthRotation::velocity_in_gcrf(const Position<Itrf>& position, const Velocity<Itrf>& velocity) const {
  return to_gcrf(velocity + carried(*this, position));
}

Velocity<Itrf> EarthRotation::velocity_in_itrf(const Position<Gcrf>& position, const Velocity<Gcrf>& velocity) const {
  return to_itrf(velocity) - carried(*this, to_itrf(position));
}

CelestialFrame::CelestialFrame() : pole_rad_(model_pole_rad) {}

EarthRotation CelestialFrame::at(GpsTime time, const EarthOrientation& orientation) {
  const JulianDate tt = terrestrial_time(time);
  const JulianDate ut1 = universal_time(time, orientation.ut1_minus_utc_s);
  const auto [x, y, s] = pole_rad_.at(time);
  double precession[3][3];
  double wobble[3][3];
  double m[3][3];
  eraC2ixys(x + orientation.dx_rad, y + orientation.dy_rad, s, precession);
  eraPom00(orientation.pole_x_rad, orientation.pole_y_rad, eraSp00(tt.day, tt.fraction), wobble);
  eraC2tcio(precession, eraEra00(ut1.day, ut1.fraction), wobble, m);
  return {.x = {m[0][0], m[0][1], m[0][2]},
          .y = {m[1][0], m[1][1], m[1][2]},
          .z = {m[2][0], m[2][1], m[2][2]},
          .pole = {wobble[0][2], wobble[1][2], wobble[2][2]},
          .rate_radps = nominal_rate_radps * (1 - orientation.length_of_day_excess_s / seconds_per_day)};
}

}  // namespace perigee::nav
