#include "sim/truth/nominal_constellation.hpp"

#include <array>
#include <cmath>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::sim {
namespace {

struct Walker {
  System system;
  int planes;
  int per_plane;
  double radius_m;
  double inclination_deg;
  /// The drift of the nodes that the Earth's flattening causes.
  double node_rate_radps;
  double max_eccentricity;
  /// A new ephemeris comes this often, with its reference time this far ahead.
  int update_s;
  int toe_lead_s;
};

constexpr std::array<Walker, 2> patterns{{{System::gps, 6, 5, 26'559'700, 55, -7.8e-9, 0.015, 7200, 7200},
                                          {System::galileo, 3, 8, 29'599'800, 56, -5.2e-9, 0.0005, 600, 0}}};

double wrapped(double angle_rad) { return std::remainder(angle_rad, two_pi); }

/// Gives every term of the message a value of its usual size, so that a receiver that mishandles one shows an error.
void add_imperfections(const Walker& walker, nav::Ephemeris& e) {
  auto any = [&, term = 0](double size) mutable {
    return size * std::sin(e.satellite.number * 2.4 * ++term + walker.planes);
  };
  e.eccentricity = std::abs(any(walker.max_eccentricity));
  e.perigee_rad = any(3);
  e.inclination_rate_radps = any(3e-10);
  e.mean_motion_offset_radps = 4e-9 + any(1e-9);
  for (double* term_rad : {&e.cuc_rad, &e.cus_rad}) *term_rad = any(6e-6);
  for (double* term_m : {&e.crc_m, &e.crs_m}) *term_m = any(150);
  for (double* term_rad : {&e.cic_rad, &e.cis_rad}) *term_rad = any(1e-7);
  e.af0_s = any(4e-4);
  e.af1 = any(1e-11);
  if (walker.system == System::gps) {
    e.tgd_s = any(1e-8);
  } else {
    e.bgd_e5a_s = any(5e-9);
    e.bgd_e5b_s = any(5e-9);
  }
}

nav::Ephemeris ephemeris_of(const Walker& walker, int plane, int slot, GpsTime start) {
  const std::int64_t update = start.whole_seconds() / walker.update_s;
  const auto toe_s = static_cast<double>(update * walker.update_s + walker.toe_lead_s);
  const bool is_gps = walker.system == System::gps;
  nav::Ephemeris e{.satellite = {walker.system, 1 + plane * walker.per_plane + slot},
                   .kind = is_gps ? nav::EphemerisKind::lnav : nav::EphemerisKind::inav,
                   .issue = static_cast<int>(update % 128),
                   .transmitted = start,
                   .toe = GpsTime{} + Seconds{toe_s},
                   .sqrt_a = std::sqrt(walker.radius_m),
                   .inclination_rad = walker.inclination_deg * radians_per_degree,
                   .node_rate_radps = walker.node_rate_radps};
  e.toc = e.toe;
  if (is_gps) e.clock_issue = e.issue;
  add_imperfections(walker, e);

  // The pattern has been turning since the origin of GPS time, so that runs at nearby times see the same sky.
  constexpr double gravity_m3ps2 = 3.986004418e14;
  const double motion_radps = std::sqrt(gravity_m3ps2 / std::pow(walker.radius_m, 3));
  const double turns = (slot + static_cast<double>(plane) / walker.planes) / walker.per_plane;
  e.mean_anomaly_rad = wrapped(two_pi * turns + motion_radps * toe_s - e.perigee_rad);
  e.node_rad = wrapped(two_pi * plane / walker.planes + walker.node_rate_radps * toe_s -
                       nav::earth_rotation_radps * (toe_s - e.toe.seconds_of_week()));
  return e;
}

}  // namespace

nav::BroadcastStore nominal_constellation(GpsTime start) {
  nav::BroadcastStore store;
  for (const Walker& walker : patterns) {
    for (int plane = 0; plane < walker.planes; ++plane) {
      for (int slot = 0; slot < walker.per_plane; ++slot) store.add(ephemeris_of(walker, plane, slot, start));
    }
  }
  return store;
}

nav::Klobuchar nominal_ionosphere() { return {1.1e-8, 1.5e-8, -6e-8, -6e-8, 9e4, 1.6e4, -2e5, -6.6e4}; }

}  // namespace perigee::sim
