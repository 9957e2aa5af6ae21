#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "nav/formats/antex.hpp"
#include "nav/formats/orbex.hpp"
#include "nav/frames/earth.hpp"
#include "nav/frames/sun_and_moon.hpp"
#include "nav/models/gnss_attitude.hpp"
#include "nav/models/wind_up.hpp"
#include "nav/products/antenna_catalogue.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

constexpr double degree = radians_per_degree;
constexpr double gm_m3ps2 = 3.986004418e14;
constexpr double gps_m = 26'560e3;
constexpr double glonass_m = 25'510e3;
constexpr double galileo_m = 29'600e3;
constexpr double beidou_m = 27'906e3;
constexpr double geosynchronous_m = 42'164e3;

double difference_deg(double a_deg, double b_deg) { return std::abs(std::remainder(a_deg - b_deg, 360)); }

/// In a circular orbit, with `up` and `along` at right angles.
GnssAttitude attitude_at(YawLaw law, double radius_m, const Direction<Itrf>& up, const Direction<Itrf>& along,
                         const Position<Itrf>& sun) {
  const Position<Itrf> position = radius_m * Position<Itrf>{up.x, up.y, up.z};
  const Velocity<Itrf> inertial = std::sqrt(gm_m3ps2 / radius_m) * Velocity<Itrf>{along.x, along.y, along.z};
  return gnss_attitude(law, position, inertial - rotation_velocity(position), sun);
}

struct Yaw {
  double angle_deg;
  bool doubtful;
};

/// As the literature has it: yaw from the track about the nadir, and mu along the orbit from midnight.
Yaw yaw(std::string_view block, double radius_m, double beta_deg, double mu_deg) {
  const Direction<Itrf> up{-std::cos(mu_deg * degree), 0, std::sin(mu_deg * degree)};
  const Direction<Itrf> along{up.z, 0, -up.x};
  const Position<Itrf> sun{1.5e11 * std::cos(beta_deg * degree), 1.5e11 * std::sin(beta_deg * degree), 0};
  const GnssAttitude attitude = attitude_at(yaw_law_of(block), radius_m, up, along, sun);
  return {std::atan2(-attitude.axes.x.y, dot(attitude.axes.x, along)) / degree, attitude.doubtful};
}

double nominal_deg(double beta_deg, double mu_deg) {
  return std::atan2(-std::tan(beta_deg * degree), std::sin(mu_deg * degree)) / degree;
}

TEST(GnssAttitude, KnowsTheBlocksOfAntex) {
  EXPECT_EQ(yaw_law_of("BLOCK II"), YawLaw::gps_iia);
  EXPECT_EQ(yaw_law_of("BLOCK IIR-M"), YawLaw::gps_iir);
  EXPECT_EQ(yaw_law_of("BLOCK IIIA"), YawLaw::gps_iii);
  EXPECT_EQ(yaw_law_of("BEIDOU-2I"), YawLaw::beidou_2);
  EXPECT_EQ(yaw_law_of("BEIDOU-3G-CAST"), YawLaw::beidou_geostationary);
  EXPECT_EQ(yaw_law_of("QZSS"), YawLaw::qzss_1);
  for (const char* block : {"", "BLOCK I", "GLONASS", "BEIDOU-3M", "IRNSS-1GEO"})
    EXPECT_EQ(yaw_law_of(block), YawLaw::unknown);
}

TEST(GnssAttitude, TurnsAsKoubasProgramDoes) {
  // The output of eclips.f, as kept in Orekit's tests. Its shadows are a little wider or narrower than the umbra, and
  // it knows each IIA's own rate.
  struct Case {
    const char* block;
    double radius_m, beta_deg, mu_deg, yaw_deg, tolerance_deg;
  };
  for (const Case& c : std::initializer_list<Case>{
           {"BLOCK IIA", 26'747e3, 1.499, 1.48, 45.42, 5},
           {"BLOCK IIA", 26'341e3, -1.503, 1.53, 27.14, 5},
           {"BLOCK IIA", 26'584e3, 1.509, -178.50, -88.63, 5},
           {"BLOCK IIR-M", 26'427e3, 1.517, -178.48, -116.06, 0.5},
           {"BLOCK IIR-A", 26'776e3, -1.507, 1.48, 63.35, 0.5},
           {"BLOCK IIF", 26'461e3, 1.491, -7.58, -138.02, 2},
           {"BLOCK IIF", gps_m, -1.495, 4.51, 61.38, 2},
           {"BLOCK IIF", gps_m, -1.517, -178.50, 83.29, 0.5},
           {"GLONASS-M", glonass_m, -1.508, -11.18, 91.11, 2},
           {"GLONASS-M", glonass_m, 1.489, -4.76, -6.08, 0.5},
           {"GALILEO-1", galileo_m, 1.496, -3.83, -153.31, 0.2},
           {"GALILEO-1", galileo_m, -1.497, 1.28, 57.37, 0.2},
       }) {
    EXPECT_LT(difference_deg(yaw(c.block, c.radius_m, c.beta_deg, c.mu_deg).angle_deg, c.yaw_deg), c.tolerance_deg)
        << c.block << " at " << c.mu_deg;
  }
}

TEST(GnssAttitude, GalileoFollowsItsPublishedCosine) {
  const double rate_degps = std::sqrt(gm_m3ps2 / std::pow(galileo_m, 3)) / degree;
  for (const double t_s : {100, 1000, 2500}) {
    const double expected_deg = -90 + (nominal_deg(2, 170) + 90) * std::cos(two_pi * t_s / 5656);
    EXPECT_NEAR(yaw("GALILEO-2", galileo_m, 2, 170 + rate_degps * t_s).angle_deg, expected_deg, 1e-6);
  }
}

TEST(GnssAttitude, NeverJumpsOrOutrunsItsWheelsAndIsNominalAwayFromTurns) {
  struct Case {
    const char* block;
    double radius_m, top_rate_degps;
  };
  for (const auto& [block, radius_m, top_rate_degps] :
       std::initializer_list<Case>{{"BLOCK IIA", gps_m, 0.12},
                                   {"BLOCK IIR-A", gps_m, 0.2},
                                   {"BLOCK IIF", gps_m, 0.11},
                                   {"BLOCK IIIA", gps_m, 0.12},
                                   {"GLONASS-M", glonass_m, 0.25},
                                   {"GLONASS-K1", glonass_m, 0.25},
                                   {"GALILEO-1", galileo_m, 0.21},
                                   {"GALILEO-2", galileo_m, 0.11},
                                   {"BEIDOU-3M-CAST", beidou_m, 0.19},
                                   {"BEIDOU-3M-SECM", beidou_m, 0.15},
                                   {"BEIDOU-3I", geosynchronous_m, 0.1},
                                   {"QZSS-2I", geosynchronous_m, 0.055}}) {
    constexpr double step_deg = 0.1;
    const double step_s = step_deg * degree / std::sqrt(gm_m3ps2 / std::pow(radius_m, 3));
    for (const double beta_deg : {-20.0, -4.2, -2.5, -0.8, -0.4, 0.0, 0.01, 0.3, 1.0, 1.9, 3.5, 8.0, 13.0}) {
      double fastest_degps = 0;
      double previous_deg = yaw(block, radius_m, beta_deg, 0).angle_deg;
      for (int i = 1; i <= 3600; ++i) {
        const double now_deg = yaw(block, radius_m, beta_deg, i * step_deg).angle_deg;
        fastest_degps = std::max(fastest_degps, difference_deg(now_deg, previous_deg) / step_s);
        previous_deg = now_deg;
      }
      EXPECT_LE(fastest_degps, top_rate_degps + 1e-9) << block << " at beta " << beta_deg;
      const Yaw between = yaw(block, radius_m, beta_deg, 90);
      EXPECT_LT(difference_deg(between.angle_deg, nominal_deg(beta_deg, 90)), std::abs(beta_deg) < 3 ? 3.01 : 0.01);
      EXPECT_FALSE(between.doubtful);
    }
  }
}

TEST(GnssAttitude, AYawBiasReversesTheNoonTurn) {
  EXPECT_GT(yaw("BLOCK IIF", gps_m, -1.0, 185).angle_deg, 0);
  EXPECT_LT(yaw("BLOCK IIF", gps_m, -0.4, 185).angle_deg, 0);
  EXPECT_LT(yaw("BLOCK IIF", gps_m, 0.4, 185).angle_deg, 0);
}

TEST(GnssAttitude, OrbitNormalModesHoldTheirYaw) {
  for (const double mu_deg : {-100, 0, 45, 170}) {
    EXPECT_NEAR(yaw("BEIDOU-2G", geosynchronous_m, 20, mu_deg).angle_deg, 0, 1e-9);
    EXPECT_NEAR(yaw("BEIDOU-2M", beidou_m, -3, mu_deg).angle_deg, 0, 1e-9);
    EXPECT_NEAR(std::abs(yaw("QZSS", geosynchronous_m, 10, mu_deg).angle_deg), 180, 1e-9);
    EXPECT_NEAR(yaw("QZSS", geosynchronous_m, 30, mu_deg).angle_deg, nominal_deg(30, mu_deg), 1e-9);
  }
}

TEST(GnssAttitude, SaysWhenItIsInDoubt) {
  EXPECT_TRUE(yaw("BLOCK IIA", gps_m, 5, 20).doubtful);
  EXPECT_FALSE(yaw("BLOCK IIA", gps_m, 5, 35).doubtful);
  EXPECT_TRUE(yaw("BLOCK IIR-M", gps_m, 0.02, 183).doubtful);
  EXPECT_FALSE(yaw("BLOCK IIR-M", gps_m, 0.5, 183).doubtful);
  EXPECT_TRUE(yaw("BLOCK IIF", gps_m, -0.8, 183).doubtful);
  EXPECT_TRUE(yaw("GALILEO-2", 24'000e3, 2, 0).doubtful);
  EXPECT_FALSE(yaw("GALILEO-2", galileo_m, 2, 0).doubtful);
  EXPECT_TRUE(yaw("NEW", gps_m, 10, 0).doubtful);
  EXPECT_FALSE(yaw("NEW", gps_m, 20, 0).doubtful);
}

TEST(GnssAttitude, AgreesWithADayOfCodesAttitudes) {
  SKIP_WITHOUT_DATA();
  const AttitudeTable table = read_orbex(test::data_file("data/formats/orbex/COM21684.OBX.gz"));
  const PublishedAttitude published({table});
  AntennaCatalogue antennas;
  antennas.add(read_antex(test::data_file("data/antex/igs14_assembled_2020-2021.atx.gz")));
  SunAndMoonEphemeris ephemeris;
  int turning = 0;
  for (const auto& [satellite, track] : table.tracks) {
    const Antenna* antenna = antennas.satellite(satellite, track.front().time);
    if (antenna == nullptr || satellite.system == System::beidou || satellite.system == System::qzss) continue;
    // The nadirs give the orbit's plane, and the day has no turn that needs more than its usual radius.
    const double radius_m = satellite.system == System::gps       ? gps_m
                            : satellite.system == System::glonass ? glonass_m
                                                                  : galileo_m;
    for (std::size_t i = 1; i < track.size(); ++i) {
      const GpsTime time = track[i].time;
      const Axes axes = published.axes(satellite, time).value();
      const Direction<Itrf> up = -1 * axes.z;
      const auto nadir_before =
          after_earth_rotation(published.axes(satellite, track[i - 1].time).value().z, table.interval);
      const Direction<Itrf> along = direction_of(cross(cross(nadir_before, axes.z), up));
      const auto error_deg = [&](YawLaw law) {
        return norm(attitude_at(law, radius_m, up, along, ephemeris.at(time).sun).axes.y - axes.y) / degree;
      };
      const bool in_turn = error_deg(YawLaw::unknown) > 0.05;
      turning += in_turn ? 1 : 0;
      EXPECT_LT(error_deg(yaw_law_of(antenna->type)), in_turn ? 1.5 : 0.05)
          << to_string(satellite) << " " << to_iso8601(time);
    }
  }
  EXPECT_GT(turning, 25);
}

TEST(WindUp, MatchesRtklib) {
  // Version 2.4.3 with nominal yaw and its own Sun. It adds the value times the wavelength to the modelled phase.
  // Its satellites have x away from the Sun, against the IGS convention, which is half a cycle on every one.
  const Geodetic site{27 * degree, 142 * degree, 100};
  const Position<Itrf> sun{-1.438161e11, -5.044541e9, 4.861905e10};
  struct Case {
    Position<Itrf> position;
    Velocity<Itrf> velocity;
    double cycles;
  };
  for (const Case& c :
       {Case{{-20e6, 10e6, 14e6}, {-1500, 500, -2500}, 0.208528}, Case{{-5e6, 25e6, -7e6}, {300, 900, 3000}, 0.294003},
        Case{{-14e6, -4e6, 22e6}, {1000, -2500, 180}, 0.048607}}) {
    const Axes transmitter = gnss_attitude(YawLaw::unknown, c.position, c.velocity, sun).axes;
    const Direction<Itrf> sight = direction_of(c.position - to_position(site));
    EXPECT_NEAR(wind_up_cycles(transmitter, level_antenna_axes(LocalFrame(site)), sight), c.cycles - 0.5, 2e-6);
  }
}

TEST(WindUp, CountsTheTurnsOfTheReceiver) {
  // Seen from above the arriving field turns clockwise. An antenna that turns with it counts fewer cycles, as it does
  // when the range grows.
  const Axes transmitter{{1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
  double cycles = 0;
  for (int i = 0; i <= 25; ++i) {
    const double clockwise_rad = two_pi * i / 10;
    const Direction<Itrf> x{std::cos(clockwise_rad), -std::sin(clockwise_rad), 0};
    const Direction<Itrf> z{0, 0, 1};
    cycles = wind_up_cycles(transmitter, {x, cross(z, x), z}, z, cycles);
    EXPECT_NEAR(cycles, i / 10.0, 1e-12);
  }
}

}  // namespace
}  // namespace perigee::nav
