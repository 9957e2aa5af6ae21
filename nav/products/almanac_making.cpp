#include "nav/products/almanac_making.hpp"

#include <cmath>
#include <utility>

#include "core/constants.hpp"
#include "core/time_scale.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

/// As in `Almanac::state`.
constexpr double gravity_m3ps2 = 3.986005e14;

double motion_radps(double sqrt_a) { return std::sqrt(gravity_m3ps2) / std::pow(sqrt_a, 3); }
double sqrt_a_for(double motion_radps) { return std::cbrt(std::sqrt(gravity_m3ps2) / motion_radps); }

/// The ellipse that touches the orbit, with its node turning as the Earth's flattening makes it.
Almanac osculating(SatelliteId satellite, GpsTime time, const SatelliteState& state) {
  constexpr double j2 = 1.08262575e-3;
  const Position<Itrf>& r = state.position;
  const Velocity<Itrf> v = state.velocity + rotation_velocity(r);
  const double pole_x = r.y * v.z - r.z * v.y;
  const double pole_y = r.z * v.x - r.x * v.z;
  const double inclination_rad = std::atan2(std::hypot(pole_x, pole_y), r.x * v.y - r.y * v.x);
  const double node_rad = std::atan2(pole_x, -pole_y);
  const double across_node_m = r.y * std::cos(node_rad) - r.x * std::sin(node_rad);
  const double argument_rad = std::atan2(across_node_m * std::cos(inclination_rad) + r.z * std::sin(inclination_rad),
                                         r.x * std::cos(node_rad) + r.y * std::sin(node_rad));

  const double axis_m = 1 / (2 / norm(r) - dot(v, v) / gravity_m3ps2);
  const double e_cos = 1 - norm(r) / axis_m;
  const double e_sin = dot(r, v) / std::sqrt(gravity_m3ps2 * axis_m);
  const double e = std::hypot(e_cos, e_sin);
  const double true_anomaly_rad = std::atan2(std::sqrt(1 - e * e) * e_sin, e_cos - e * e);
  const double flattening_radps = 1.5 * j2 * motion_radps(std::sqrt(axis_m)) * std::pow(earth_radius_m / axis_m, 2);
  return {.satellite = satellite,
          .toa = time,
          .sqrt_a = std::sqrt(axis_m),
          .eccentricity = e,
          .inclination_rad = inclination_rad,
          .node_rad = node_rad,
          .node_rate_radps = -flattening_radps * std::cos(inclination_rad),
          .perigee_rad = std::remainder(argument_rad - true_anomaly_rad, two_pi),
          .mean_anomaly_rad = std::atan2(e_sin, e_cos) - e_sin,
          .af0_s = state.clock_offset_s,
          .af1 = state.clock_drift};
}

/// An osculating axis is off by a kilometre or two, and the satellite by ten times that after a revolution. So the
/// axis is set to keep pace over one.
template <class Orbit>
Almanac fitted_to(const Orbit& orbit) {
  Almanac almanac = osculating(orbit.satellite, orbit.toe, orbit.state(orbit.toe));
  const Seconds revolution{two_pi / motion_radps(almanac.sqrt_a)};
  const SatelliteState later = orbit.state(orbit.toe + revolution);
  const Velocity<Itrf> velocity = later.velocity + rotation_velocity(later.position);
  const double lead_s =
      dot(later.position - almanac.state(orbit.toe + revolution).position, velocity) / dot(velocity, velocity);
  almanac.sqrt_a = sqrt_a_for(two_pi / (revolution.count() - lead_s));
  return almanac;
}

Almanac without_corrections(const Ephemeris& e) {
  const double toe_s = (e.satellite.system == System::beidou ? e.toe - gps_minus_beidou : e.toe).seconds_of_week();
  return {.satellite = e.satellite,
          .toa = e.toe,
          .sqrt_a = sqrt_a_for(motion_radps(e.sqrt_a) + e.mean_motion_offset_radps),
          .eccentricity = e.eccentricity,
          .inclination_rad = e.inclination_rad,
          .node_rad = std::remainder(e.node_rad - earth_rotation_radps * toe_s, two_pi),
          .node_rate_radps = e.node_rate_radps,
          .perigee_rad = e.perigee_rad,
          .mean_anomaly_rad = e.mean_anomaly_rad};
}

}  // namespace

Almanac almanac_of(const Ephemeris& ephemeris) {
  // A BeiDou GEO's elements refer to a tilted plane, and its almanac to the equator.
  Almanac almanac = is_beidou_geo(ephemeris.satellite) ? fitted_to(ephemeris) : without_corrections(ephemeris);
  almanac.af0_s = ephemeris.af0_s + ephemeris.af1 * (ephemeris.toe - ephemeris.toc).count();
  almanac.af1 = ephemeris.af1;
  almanac.healthy = ephemeris.healthy();
  return almanac;
}

Almanac almanac_of(const GlonassEphemeris& ephemeris) {
  GlonassEphemeris coasting = ephemeris;
  coasting.acceleration_mps2 = {};  // it holds for an hour, not for a revolution
  Almanac almanac = fitted_to(coasting);
  almanac.healthy = ephemeris.health == 0;
  if (ephemeris.kind == GlonassMessage::fdma) almanac.glonass_channel = ephemeris.channel;
  return almanac;
}

Almanac geosynchronous_almanac(SatelliteId satellite, GpsTime time, const SatelliteState& state) {
  Almanac almanac = osculating(satellite, time, state);
  almanac.sqrt_a = sqrt_a_for(earth_rotation_radps);
  almanac.node_rate_radps = 0;
  return almanac;
}

Almanac referred_to(Almanac almanac, GpsTime toa) {
  const double later_s = (toa - almanac.toa).count();
  almanac.toa = toa;
  almanac.mean_anomaly_rad = std::remainder(almanac.mean_anomaly_rad + motion_radps(almanac.sqrt_a) * later_s, two_pi);
  almanac.node_rad =
      std::remainder(almanac.node_rad + (almanac.node_rate_radps - earth_rotation_radps) * later_s, two_pi);
  almanac.af0_s += almanac.af1 * later_s;
  return almanac;
}

std::vector<Almanac> almanacs_of(const BroadcastStore& store, System system) {
  std::vector<Almanac> almanacs;
  const GlonassChannels channels = store.glonass_channels();
  for (const SatelliteId satellite : store.known_satellites()) {
    if (satellite.system != system) continue;
    if (const auto given = store.almanacs().find(satellite); given != store.almanacs().end()) {
      almanacs.push_back(given->second);
    } else if (const auto vectors = store.glonass().find(satellite); vectors != store.glonass().end()) {
      GlonassEphemeris middle = vectors->second[vectors->second.size() / 2];
      const int health = std::exchange(middle.health, 0);
      if (!middle.usable()) continue;
      middle.health = health;
      almanacs.push_back(almanac_of(middle));
      if (channels.contains(satellite)) almanacs.back().glonass_channel = channels.at(satellite);
    } else if (const auto list = store.ephemerides(satellite);
               !list.empty() && list[list.size() / 2].describes_an_orbit()) {
      almanacs.push_back(almanac_of(list[list.size() / 2]));
    }
  }
  return almanacs;
}

}  // namespace perigee::nav
