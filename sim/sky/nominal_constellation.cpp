#include "sim/sky/nominal_constellation.hpp"

#include <array>
#include <cmath>

#include "core/carrier.hpp"
#include "core/constants.hpp"
#include "core/signal.hpp"
#include "core/time_scale.hpp"
#include "nav/frames/earth.hpp"
#include "sim/sky/schedule.hpp"

namespace perigee::sim {
namespace {

struct Pattern {
  System system;
  int first_number;
  int planes;
  int per_plane;
  double radius_m;
  double inclination_deg;
  /// The drift of the nodes that the Earth's flattening causes.
  double node_rate_radps;
  double max_eccentricity;
};

constexpr std::array<Pattern, 4> patterns{{{System::gps, 1, 6, 5, 26'559'700, 55, -7.8e-9, 0.015},
                                           {System::galileo, 1, 3, 8, 29'599'800, 56, -5.2e-9, 0.0005},
                                           {System::glonass, 1, 3, 8, 25'508'200, 64.8, -6.7e-9, 0.001},
                                           {System::beidou, 11, 3, 8, 27'906'100, 55, -6.6e-9, 0.001}}};

/// A satellite that keeps its mean longitude.
struct Geosynchronous {
  SatelliteId satellite;
  double longitude_deg;
  double inclination_deg;
  /// How far along its ground track it is at the origin of GPS time.
  double phase_deg = 0;
  double eccentricity = 0.0004;
};

// clang-format off
constexpr std::array<Geosynchronous, 29> geosynchronous{{
    {{System::beidou, 1}, 140, 0.8},   {{System::beidou, 2}, 80, 1.1},      {{System::beidou, 3}, 110.5, 0.6},
    {{System::beidou, 4}, 160, 0.9},   {{System::beidou, 5}, 58.75, 1.3},
    {{System::beidou, 6}, 118, 55},    {{System::beidou, 7}, 118, 55, 120}, {{System::beidou, 8}, 118, 55, 240},
    {{System::beidou, 9}, 95, 55, 60}, {{System::beidou, 10}, 95, 55, 180},
    {{System::qzss, 2}, 139, 41, 0, 0.075},   {{System::qzss, 3}, 139, 41, 120, 0.075},
    {{System::qzss, 4}, 139, 41, 240, 0.075}, {{System::qzss, 7}, 127, 0.07},
    {{System::navic, 1}, 55, 29},          {{System::navic, 2}, 55, 29, 180},     {{System::navic, 3}, 83, 4},
    {{System::navic, 4}, 111.75, 29, 60},  {{System::navic, 5}, 111.75, 29, 240}, {{System::navic, 6}, 32.5, 4, 120},
    {{System::navic, 7}, 129.5, 4, 240},
    {{System::sbas, 23}, 31.5, 0.05, 10},  {{System::sbas, 27}, 55, 0.05, 50},    {{System::sbas, 28}, 83, 0.05, 90},
    {{System::sbas, 31}, -117, 0.05, 130}, {{System::sbas, 33}, -129, 0.05, 170}, {{System::sbas, 35}, -125, 0.05, 210},
    {{System::sbas, 36}, 5, 0.05, 250},    {{System::sbas, 37}, 127, 0.05, 290}}};
// clang-format on

double wrapped(double angle_rad) { return std::remainder(angle_rad, two_pi); }

double since_origin_s(GpsTime time) { return (time - GpsTime{}).count(); }

/// Messages give the node's longitude at the start of the system's own week.
double node_of_longitude(const nav::Ephemeris& e, double longitude_rad) {
  const GpsTime own_toe = e.satellite.system == System::beidou ? e.toe - gps_minus_beidou : e.toe;
  return wrapped(longitude_rad + nav::earth_rotation_radps * own_toe.seconds_of_week());
}

/// How much more than E1 a band of Galileo is delayed, for each second of its BGD.
double galileo_excess(char band) { return std::pow(l1_carrier_hz / *carrier_hz(System::galileo, band), 2) - 1; }

/// Gives every term of the message a value of its usual size, so that a receiver that mishandles one shows an error.
void add_imperfections(int salt, double max_eccentricity, nav::Ephemeris& e) {
  auto any = [&, term = 0](double size) mutable { return size * std::sin(e.satellite.number * 2.4 * ++term + salt); };
  const System system = e.satellite.system;
  e.eccentricity = std::abs(any(max_eccentricity));
  e.perigee_rad = any(3);
  e.inclination_rate_radps = any(3e-10);
  e.mean_motion_offset_radps = 4e-9 + any(1e-9);
  for (double* term_rad : {&e.cuc_rad, &e.cus_rad}) *term_rad = any(6e-6);
  for (double* term_m : {&e.crc_m, &e.crs_m}) *term_m = any(150);
  for (double* term_rad : {&e.cic_rad, &e.cis_rad}) *term_rad = any(1e-7);
  e.af0_s = any(system == System::sbas ? 3e-7 : 4e-4);
  e.af1 = any(system == System::sbas ? 1e-13 : 1e-11);
  const double first_delay_s = any(1e-8);
  const double second_delay_s = any(5e-9);
  if (system == System::galileo) {
    // E5a and E5b leave as one signal, and so together.
    e.bgd_e5b_s = second_delay_s;
    e.bgd_e5a_s = second_delay_s * galileo_excess('7') / galileo_excess('5');
  } else {
    e.tgd_s = system == System::navic ? first_delay_s / 4 : first_delay_s;
  }
  constexpr int last_with_tgd2 = 18;
  if (system == System::beidou && e.satellite.number <= last_with_tgd2) e.tgd2_s = second_delay_s;
}

/// GLONASS's receivers integrate the orbit under the Earth's flattening, so its elements must show that and no more.
void follow_flattening(nav::Ephemeris& e) {
  const double radius_m = e.sqrt_a * e.sqrt_a;
  const double strength = 1.08262575e-3 * std::pow(nav::earth_radius_m / radius_m, 2);
  const double motion_radps = std::sqrt(nav::earth_gm_m3ps2 / std::pow(radius_m, 3));
  const double sin2 = std::pow(std::sin(e.inclination_rad), 2);
  e.node_rate_radps = -1.5 * strength * motion_radps * std::cos(e.inclination_rad);
  e.mean_motion_offset_radps =
      0.75 * strength * motion_radps * (1 - 1.5 * sin2) - e.node_rate_radps * std::cos(e.inclination_rad);
  e.crc_m = strength * radius_m * sin2 / 4;
  e.cus_rad = strength * sin2 / 8;
  e.crs_m = e.cuc_rad = e.cic_rad = e.cis_rad = e.inclination_rate_radps = 0;
}

nav::Ephemeris blank(SatelliteId satellite, GpsTime start) {
  const nav::EphemerisKind kind = first_kind(satellite.system);
  const Slot slot = slot_at(satellite.system, kind, start);
  nav::Ephemeris e{.satellite = satellite, .kind = kind, .transmitted = start, .toe = slot.toe, .toc = slot.toe};
  number_issue(slot, e);
  if (satellite.system == System::qzss) e.fit_interval_h = 2;
  return e;
}

nav::Ephemeris ephemeris_of(const Pattern& walker, int plane, int slot, GpsTime start) {
  nav::Ephemeris e = blank({walker.system, walker.first_number + plane * walker.per_plane + slot}, start);
  e.sqrt_a = std::sqrt(walker.radius_m);
  e.inclination_rad = walker.inclination_deg * radians_per_degree;
  e.node_rate_radps = walker.node_rate_radps;
  add_imperfections(walker.planes, walker.max_eccentricity, e);
  if (walker.system == System::glonass) follow_flattening(e);

  // The pattern has been turning since the origin of GPS time, so that runs at nearby times see the same sky.
  const double toe_s = since_origin_s(e.toe);
  const double motion_radps = std::sqrt(nav::earth_gm_m3ps2 / std::pow(walker.radius_m, 3));
  const double turns = (slot + static_cast<double>(plane) / walker.planes) / walker.per_plane;
  e.mean_anomaly_rad = wrapped(two_pi * turns + motion_radps * toe_s - e.perigee_rad);
  e.node_rad = node_of_longitude(
      e, two_pi * plane / walker.planes + (walker.node_rate_radps - nav::earth_rotation_radps) * toe_s);
  return e;
}

nav::Ephemeris ephemeris_of(const Geosynchronous& place, GpsTime start) {
  nav::Ephemeris e = blank(place.satellite, start);
  add_imperfections(static_cast<int>(place.satellite.system), 0, e);
  e.sqrt_a = std::pow(nav::earth_gm_m3ps2 / std::pow(nav::earth_rotation_radps, 2), 1.0 / 6);
  e.eccentricity = place.eccentricity;
  e.perigee_rad = -pi / 2;  // so that an eccentric one lingers in the north
  e.inclination_rad = place.inclination_deg * radians_per_degree;
  e.inclination_rate_radps /= 10;
  e.node_rate_radps = -1e-9;
  e.mean_motion_offset_radps = -e.node_rate_radps;

  const double longitude_rad = place.longitude_deg * radians_per_degree;
  double from_node_rad = place.phase_deg * radians_per_degree + nav::earth_rotation_radps * since_origin_s(e.toe);
  if (nav::is_beidou_geo(e.satellite)) {
    // In the tilted plane that these elements refer to, the equator has this node and this inclination.
    from_node_rad = longitude_rad - pi;
    e.inclination_rad += 5 * radians_per_degree;
  }
  e.mean_anomaly_rad = wrapped(from_node_rad - e.perigee_rad);
  e.node_rad = node_of_longitude(e, longitude_rad - from_node_rad);
  return e;
}

}  // namespace

std::vector<nav::Ephemeris> nominal_constellation(System system, GpsTime start) {
  std::vector<nav::Ephemeris> satellites;
  for (const Geosynchronous& place : geosynchronous) {
    if (place.satellite.system == system) satellites.push_back(ephemeris_of(place, start));
  }
  for (const Pattern& walker : patterns) {
    if (walker.system != system) continue;
    for (int plane = 0; plane < walker.planes; ++plane) {
      for (int slot = 0; slot < walker.per_plane; ++slot)
        satellites.push_back(ephemeris_of(walker, plane, slot, start));
    }
  }
  return satellites;
}

nav::Ephemeris made_up_terms(SatelliteId satellite, GpsTime start) {
  nav::Ephemeris e = blank(satellite, start);
  add_imperfections(0, 0, e);
  e.sqrt_a = std::sqrt(patterns.front().radius_m);
  e.node_rate_radps = e.mean_motion_offset_radps = e.inclination_rate_radps = 0;
  return e;
}

int nominal_glonass_channel(int slot) {
  constexpr std::array<std::array<int, 4>, 3> by_plane{{{1, -4, 5, 6}, {-2, -7, 0, -1}, {4, -3, 3, 2}}};
  return by_plane.at((slot - 1) / 8 % 3).at((slot - 1) % 4);
}

nav::Klobuchar nominal_ionosphere() { return {1.1e-8, 1.5e-8, -6e-8, -6e-8, 9e4, 1.6e4, -2e5, -6.6e4}; }

}  // namespace perigee::sim
