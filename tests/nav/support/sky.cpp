#include "tests/nav/support/sky.hpp"

#include <gtest/gtest.h>

#include <sstream>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/frames/earth.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav::fixture {
namespace {

/// `since_noon_s` is true time. The ray is traced in the inertial frame that matches the Earth's at noon.
double pseudorange_m(const Ephemeris& orbit, const Receiver& receiver, double since_noon_s) {
  const auto inertial = [](const Position<Itrf>& p, double at_s) {
    const double angle_rad = earth_rotation_radps * at_s;
    return Position<Itrf>{p.x * std::cos(angle_rad) - p.y * std::sin(angle_rad),
                          p.x * std::sin(angle_rad) + p.y * std::cos(angle_rad), p.z};
  };
  const auto antenna = inertial(receiver.position + receiver.velocity * Seconds{since_noon_s}, since_noon_s);
  double flight_s = 0;
  SatelliteState state;
  for (int pass = 0; pass < 6; ++pass) {
    state = orbit.state(noon() + Seconds{since_noon_s - flight_s});
    flight_s = norm(inertial(state.position, since_noon_s - flight_s) - antenna) / speed_of_light_mps;
  }
  const double clock_s = receiver.clock_offset_s + receiver.clock_drift * since_noon_s;
  return speed_of_light_mps * (flight_s + clock_s - state.clock_offset_s + state.l1_group_delay_s);
}

}  // namespace

GpsTime noon() { return GpsTime::from_week(2111, 4.5 * seconds_per_day); }

Ephemeris ephemeris(SatelliteId satellite, GpsTime toe) {
  const bool gps = satellite.system == System::gps;
  const int n = satellite.number;
  return {.satellite = satellite,
          .kind = gps ? EphemerisKind::lnav : EphemerisKind::inav,
          .issue = 40 + n,
          .transmitted = toe - Seconds{600},
          .toe = toe,
          .sqrt_a = gps ? 5153.7 : 5440.6,
          .eccentricity = 0.0006 * n,
          .inclination_rad = 0.96,
          .inclination_rate_radps = -2.1e-10,
          .node_rad = std::remainder(n * two_pi / 6 + (gps ? 0.1 : 0.6), two_pi),
          .node_rate_radps = -8.1e-9,
          .perigee_rad = 0.7,
          .mean_anomaly_rad = std::remainder(n * two_pi / 30 * 7 + (gps ? 0.2 : 0.9), two_pi),
          .mean_motion_offset_radps = 4.4e-9,
          .cuc_rad = -2.9e-6,
          .cus_rad = 9.1e-6,
          .crc_m = 186.5,
          .crs_m = -55.8,
          .cic_rad = -1.4e-7,
          .cis_rad = 6.3e-8,
          .toc = toe,
          .af0_s = 3e-5 * (n - 15),
          .af1 = -1.3e-11,
          .af2_per_s = gps ? 0x1p-55 : 0x1p-59,
          .accuracy_m = gps ? 2.0 : 3.12,
          .clock_issue = gps ? 512 + 40 + n : 0,
          .tgd_s = gps ? -5e-10 * n : 0,
          .bgd_e5a_s = gps ? 0 : 2e-10 * n,
          .bgd_e5b_s = gps ? 0 : 3e-10 * n};
}

SystemParameters parameters() {
  return {.klobuchar = Klobuchar{5 * 0x1p-30, 2 * 0x1p-27, -0x1p-24, -2 * 0x1p-24, 81'920, 98'304, -65'536, -524'288},
          .nequick = NeQuick{28.25, -0x1p-7, 330 * 0x1p-15},
          .gps_minus_utc = TimeOffset{GpsTime::from_week(2111, 589'824), 0x1p-30, 3 * 0x1p-50},
          .galileo_minus_utc = TimeOffset{GpsTime::from_week(2111, 345'600), -0x1p-30, 0x1p-50},
          .galileo_minus_gps = TimeOffset{GpsTime::from_week(2112, 0), 81 * 0x1p-35, -9 * 0x1p-51},
          .leap_seconds = LeapSeconds{.current_s = 18, .announced_s = 19, .week = 2138, .day = 5}};
}

BroadcastStore constellations() {
  BroadcastStore store;
  for (const System system : {System::gps, System::galileo}) {
    for (int number = 1; number <= 30; ++number) store.add(ephemeris({system, number}));
  }
  return store;
}

ObservationEpoch observe(const BroadcastStore& store, const Receiver& receiver, double min_elevation_deg) {
  constexpr double step_s = 0.02;
  const LocalFrame horizon(to_geodetic(receiver.position));
  ObservationEpoch epoch{.time = noon() + Seconds{receiver.clock_offset_s}};
  for (const SatelliteId satellite : store.satellites()) {
    const Ephemeris& orbit = store.ephemerides(satellite).front();
    const LookAngles look = horizon.look_angles(direction_of(orbit.state(noon()).position - receiver.position));
    if (look.elevation_rad < min_elevation_deg * radians_per_degree) continue;
    const double change_m = pseudorange_m(orbit, receiver, step_s) - pseudorange_m(orbit, receiver, -step_s);
    const double rate_mps = change_m / (2 * step_s * (1 + receiver.clock_drift));
    epoch.observations.push_back({.satellite = satellite,
                                  .carrier_hz = l1_carrier_hz,
                                  .pseudorange_m = pseudorange_m(orbit, receiver, 0),
                                  .doppler_hz = -rate_mps * l1_carrier_hz / speed_of_light_mps,
                                  .cn0_dbhz = 45});
  }
  return epoch;
}

std::vector<ObservationEpoch> parse_l1_observations(const std::string& rinex) {
  std::istringstream body(rinex.substr(rinex.find("\n>") + 1));
  std::vector<ObservationEpoch> epochs;
  for (std::string line; std::getline(body, line);) {
    line.resize(80, ' ');
    if (line.front() == '>') {
      Calendar c;
      std::istringstream(line.substr(1)) >> c.year >> c.month >> c.day >> c.hour >> c.minute >> c.second;
      epochs.push_back({.time = GpsTime::from_calendar(c)});
    } else if (line.front() == 'G' || line.front() == 'E') {
      const auto value = [&](std::size_t i) { return parse_number(line.substr(3 + 16 * i, 14)); };
      epochs.back().observations.push_back({parse_satellite(line.substr(0, 3)).value(),
                                            {},
                                            l1_carrier_hz,
                                            value(0),
                                            value(1),
                                            value(2),
                                            value(3),
                                            line[33] != ' ' && (line[33] & 1) != 0});
    }
  }
  return epochs;
}

void expect_same_ephemeris(const Ephemeris& actual, const Ephemeris& expected) {
  using E = Ephemeris;
  SCOPED_TRACE(to_string(expected.satellite) + " " + to_iso8601(expected.toe));
  for (const auto member : {&E::sqrt_a,
                            &E::eccentricity,
                            &E::inclination_rad,
                            &E::inclination_rate_radps,
                            &E::node_rad,
                            &E::node_rate_radps,
                            &E::perigee_rad,
                            &E::mean_anomaly_rad,
                            &E::mean_motion_offset_radps,
                            &E::cuc_rad,
                            &E::cus_rad,
                            &E::crc_m,
                            &E::crs_m,
                            &E::cic_rad,
                            &E::cis_rad,
                            &E::af0_s,
                            &E::af1,
                            &E::af2_per_s,
                            &E::tgd_s,
                            &E::bgd_e5a_s,
                            &E::bgd_e5b_s}) {
    EXPECT_NEAR(actual.*member, expected.*member, 1e-11 * std::abs(expected.*member));
  }
  for (const auto member : {&E::issue, &E::clock_issue, &E::health, &E::l2_codes, &E::l2p_data_off}) {
    EXPECT_EQ(actual.*member, expected.*member);
  }
  EXPECT_EQ(actual.satellite, expected.satellite);
  EXPECT_EQ(actual.kind, expected.kind);
  EXPECT_EQ(actual.toe, expected.toe);
  EXPECT_EQ(actual.toc, expected.toc);
  EXPECT_EQ(actual.accuracy_m, expected.accuracy_m);
}

}  // namespace perigee::nav::fixture
