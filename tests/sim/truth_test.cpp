#include "sim/truth/truth.hpp"

#include <gmock/gmock.h>

#include "core/error.hpp"
#include "nav/frames/earth.hpp"
#include "nav/messages/message.hpp"
#include "tests/sim/world.hpp"
#include "tests/support/files.hpp"

namespace perigee::sim {
namespace {

constexpr double c = speed_of_light_mps;
constexpr double degree = radians_per_degree;
constexpr double wavelength_m = c / l1_carrier_hz;

Scenario on_the_ground() {
  return {.start = GpsTime::from_calendar({2020, 6, 25, 12, 11, 52}),
          .duration_s = 40,
          .signals = {SignalId::gps_l1ca, SignalId::gal_e1},
          .receiver = Site{{55.5 * degree, 8.45 * degree, 60}}};
}

TEST(Truth, InAVacuumTheRangeIsTheTextbooks) {
  Scenario scenario = on_the_ground();
  scenario.ionosphere = scenario.troposphere = false;
  const Truth truth = truth_of(scenario);
  const auto r = truth.receiver(scenario.start).position;
  ASSERT_GT(truth.in_view(scenario.start).size(), 12);
  for (const Transmission link : truth.in_view(scenario.start)) {
    const nav::Ephemeris& e = truth.broadcast().ephemerides(link.satellite).front();
    const Arrival arrival = truth.arrival(link, scenario.start);
    const GpsTime told = scenario.start - Seconds{arrival.pseudorange_m / c};
    const double clock_s = e.af0_s + e.af1 * (told - e.toc).count();
    const nav::SatelliteState s = e.state(told - Seconds{clock_s});
    const double sagnac_m = nav::earth_rotation_radps / c * (s.position.x * r.y - s.position.y * r.x);
    const double relativity_m = 2 * dot(s.position, s.velocity) / c;  // differs from the message's form by up to 2 cm
    EXPECT_NEAR(arrival.phase_cycles * wavelength_m, norm(s.position - r) + sagnac_m - c * clock_s + relativity_m,
                0.02);
    EXPECT_NEAR(arrival.pseudorange_m - arrival.phase_cycles * wavelength_m, c * (e.tgd_s + e.bgd_e5b_s), 1e-6);
    const double rate_mps = dot(direction_of(s.position - r), s.velocity) - c * e.af1;
    EXPECT_NEAR(truth.doppler_hz(link, scenario.start), -rate_mps / wavelength_m, 0.1);
    EXPECT_EQ(nav::as_broadcast(e), e);
  }
}

TEST(Truth, TheIonosphereSplitsCodeFromPhaseAndTheTroposphereDoesNot) {
  const auto arrival = [](bool ionosphere, bool troposphere) {
    Scenario scenario = on_the_ground();
    scenario.ionosphere = ionosphere;
    scenario.troposphere = troposphere;
    scenario.elevation_mask_rad = 40 * degree;
    const Truth truth = truth_of(scenario);
    return truth.arrival(truth.in_view(scenario.start).at(0), scenario.start);
  };
  const Arrival vacuum = arrival(false, false);
  const double ionosphere_m = arrival(true, false).pseudorange_m - vacuum.pseudorange_m;
  EXPECT_GT(ionosphere_m, 1.5);
  EXPECT_NEAR((arrival(true, false).phase_cycles - vacuum.phase_cycles) * wavelength_m, -ionosphere_m, 1e-6);
  const double troposphere_m = arrival(false, true).pseudorange_m - vacuum.pseudorange_m;
  EXPECT_NEAR(troposphere_m * std::sin(vacuum.look.elevation_rad), 2.38, 0.05);
  EXPECT_NEAR((arrival(false, true).phase_cycles - vacuum.phase_cycles) * wavelength_m, troposphere_m, 1e-6);
}

TEST(Truth, ASiteMovesAtItsVelocity) {
  Scenario scenario = on_the_ground();
  scenario.receiver = Site{{0, 90 * degree, 0}, {.east = 1, .north = 2, .up = 3}};
  const auto position = truth_of(scenario).receiver(scenario.start + Seconds{10}).position;
  EXPECT_LT(norm(position - nav::Position<nav::Itrf>{-10, nav::earth_radius_m + 30, 20}), 1e-6);
}

TEST(Truth, AnOrbitClosesAfterKeplersPeriodAndSeesSatellitesRiseAndSet) {
  Scenario scenario = on_the_ground();
  scenario.receiver =
      Orbit{.height_m = 600e3, .eccentricity = 0.02, .inclination_rad = 97 * degree, .node_longitude_rad = pi / 2};
  scenario.elevation_mask_rad = -pi / 2;
  const Truth truth = truth_of(scenario);
  const double axis_m = nav::earth_radius_m + 600e3;
  const auto first = truth.receiver(scenario.start).position;
  EXPECT_LT(norm(first - nav::Position<nav::Itrf>{0, 0.98 * axis_m, 0}), 1e-5);
  const Seconds period{two_pi * std::sqrt(std::pow(axis_m, 3) / 3.986004418e14)};
  EXPECT_LT(norm(truth.receiver(scenario.start + period).position - nav::after_earth_rotation(first, period)), 1e-5);

  int changes = 0;
  for (const Transmission link : truth.transmissions()) {
    const Arrival arrival = truth.arrival(link, scenario.start);
    const double above_limb_rad = arrival.look.elevation_rad + std::acos(nav::earth_radius_m / norm(first));
    EXPECT_TRUE(arrival.in_view == (above_limb_rad > 0) || std::abs(above_limb_rad) < 0.2 * degree);
    changes += arrival.in_view != truth.arrival(link, scenario.start + period / 2).in_view;
  }
  EXPECT_GT(changes, 20);
}

TEST(Truth, EachNominalSystemGivesAFixAnywhereAtAnyDate) {
  for (int i = 0; i < 60; ++i) {
    Scenario scenario = on_the_ground();
    scenario.start = GpsTime::from_week(1043 + 67 * i, seconds_per_week - 1 - 10'007 * i);
    scenario.duration_s = 7200;
    scenario.receiver = Site{{(3 * i - 90) * degree, 1.0 * i, 0}};
    const auto links = truth_of(scenario).in_view(scenario.start);
    EXPECT_GE(std::ranges::count(links, SignalId::gps_l1ca, &Transmission::signal), 6) << i;
    EXPECT_GE(std::ranges::count(links, SignalId::gal_e1, &Transmission::signal), 5) << i;
  }
}

TEST(Truth, ARealNavigationFileGivesTheSkyOfAnotherSimulator) {
  SKIP_WITHOUT_DATA();
  Scenario scenario = on_the_ground();
  scenario.navigation_file = test::data_file("data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz");
  scenario.elevation_mask_rad = 7 * degree;  // not known, but one mask must give exactly its list
  std::string sky;
  for (const Transmission link : truth_of(scenario).in_view(scenario.start)) sky += to_string(link.satellite) + ' ';
  EXPECT_EQ(sky, "G07 G08 G10 G13 G15 G16 G18 G20 G21 G26 G27 E05 E09 E13 E15 E21 E27 E30 ");

  scenario.start = scenario.start + Seconds{seconds_per_week};
  EXPECT_THAT([&] { (void)truth_of(scenario); },
              testing::ThrowsMessage<DataError>(testing::HasSubstr("no ephemeris of GPS")));
}

}  // namespace
}  // namespace perigee::sim
