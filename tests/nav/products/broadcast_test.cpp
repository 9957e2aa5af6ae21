#include <gtest/gtest.h>

#include <sstream>

#include "core/constants.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/products/prediction.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using namespace std::chrono_literals;
using fixture::noon;

constexpr SatelliteId g25{System::gps, 25};
constexpr SatelliteId e11{System::galileo, 11};
constexpr auto esbc_navigation = "data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz";

TEST(Ephemeris, RatesMatchFiniteDifferences) {
  Ephemeris ephemeris = fixture::ephemeris(e11);
  ephemeris.eccentricity = 0.16;  // as E14 and E18
  const GpsTime time = noon() + 5000s;
  const SatelliteState before = ephemeris.state(time - 50ms);
  const SatelliteState after = ephemeris.state(time + 50ms);
  EXPECT_LT(norm(ephemeris.state(time).velocity * 100ms - (after.position - before.position)), 2e-7);
  EXPECT_NEAR(ephemeris.state(time).clock_drift * 0.1, after.clock_offset_s - before.clock_offset_s, 1e-18);
}

TEST(Ephemeris, GroupDelayIsThatOfTheClocksSignalPair) {
  Ephemeris ephemeris = fixture::ephemeris(e11);
  EXPECT_EQ(ephemeris.state(noon()).l1_group_delay_s, ephemeris.bgd_e5b_s);
  ephemeris.kind = EphemerisKind::fnav;
  EXPECT_EQ(ephemeris.state(noon()).l1_group_delay_s, ephemeris.bgd_e5a_s);
}

struct PreciseState {
  SatelliteId satellite;
  GpsTime time;
  Position<Itrf> position;
  double clock_offset_s;
};

std::vector<PreciseState> parse_sp3(const std::string& text) {
  std::istringstream lines(text);
  std::vector<PreciseState> states;
  Calendar c;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with('*')) std::istringstream(line.substr(1)) >> c.year >> c.month >> c.day >> c.hour >> c.minute;
    if (!line.starts_with('P')) continue;
    Position<Itrf> km;
    double clock_us = 0;
    std::istringstream(line.substr(4)) >> km.x >> km.y >> km.z >> clock_us;
    states.push_back(
        {parse_satellite(line.substr(1, 3)).value(), GpsTime::from_calendar(c), 1e3 * km, 1e-6 * clock_us});
  }
  return states;
}

TEST(Ephemeris, AgreesWithPreciseOrbitsAndClocksOverADay) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file(esbc_navigation)).store;
  const auto precise =
      parse_sp3(read_text_file(test::data_file("data/ground/esbc-2020-177/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz")));
  for (const System system : {System::gps, System::galileo}) {
    double orbit_m2 = 0;
    double clock_m2 = 0;
    int count = 0;
    for (const PreciseState& truth : precise) {
      const auto state = store.state(truth.satellite, truth.time);
      if (truth.satellite.system != system || !state) continue;
      // Precise clocks leave the relativistic term out.
      const double relativity_m = -2 * dot(state->position, state->velocity) / speed_of_light_mps;
      clock_m2 += std::pow(speed_of_light_mps * (state->clock_offset_s - truth.clock_offset_s) - relativity_m, 2);
      orbit_m2 += std::pow(norm(state->position - truth.position), 2);
      ++count;
    }
    std::cout << system_name(system) << ": " << count << " states, orbit " << std::sqrt(orbit_m2 / count)
              << " m RMS, clock " << std::sqrt(clock_m2 / count) << " m RMS\n";
    // The SP3 is of the centre of mass, about a metre from the antenna.
    EXPECT_GT(count, 1000);
    EXPECT_LT(std::sqrt(orbit_m2 / count), 2.0);
    EXPECT_LT(std::sqrt(clock_m2 / count), 1.0);
  }
}

Ephemeris sent_at(Ephemeris ephemeris, GpsTime time, int health = 0) {
  ephemeris.transmitted = time;
  ephemeris.health = health;
  return ephemeris;
}

TEST(Ephemeris, GalileosSpanStartsNearToeUnlessItWasSentEarlier) {
  const Ephemeris usual = sent_at(fixture::ephemeris(e11), noon() + 10min);
  EXPECT_TRUE(usual.covers(noon() - 30min) && usual.covers(noon() + 4h));
  EXPECT_FALSE(usual.covers(noon() - 31min) || usual.covers(noon() + 241min));
  EXPECT_TRUE(sent_at(usual, noon() - 1h).covers(noon() - 1h));
  EXPECT_FALSE(sent_at(usual, noon() - 5h).covers(noon() - 121min));
}

TEST(BroadcastStore, DropsRepeatsAndKeepsTheFirstSighting) {
  BroadcastStore store;
  const Ephemeris ephemeris = fixture::ephemeris(g25);
  EXPECT_TRUE(store.add(sent_at(ephemeris, noon())));
  EXPECT_FALSE(store.add(sent_at(ephemeris, noon() + 30s)));
  EXPECT_FALSE(store.add(sent_at(ephemeris, noon() - 30s)));
  ASSERT_EQ(store.ephemerides(g25).size(), 1U);
  EXPECT_EQ(store.ephemerides(g25).front().transmitted, noon() - 30s);
}

TEST(BroadcastStore, ChoosesWhatWasOnTheAir) {
  BroadcastStore store;
  store.add(sent_at(fixture::ephemeris(g25, noon()), noon() - 2h));
  store.add(sent_at(fixture::ephemeris(g25, noon() - 16s), noon() - 1h));  // a fresh upload
  store.add(sent_at(fixture::ephemeris(g25, noon() + 2h), noon() + 30s));
  EXPECT_EQ(store.best(g25, noon() - 90min)->toe, noon());
  EXPECT_EQ(store.best(g25, noon())->toe, noon() - 16s);
  EXPECT_EQ(store.best(g25, noon() + 1min)->toe, noon() + 2h);
  EXPECT_EQ(store.best(g25, noon() + 5h), nullptr);
  EXPECT_EQ(store.best(e11, noon()), nullptr);
}

TEST(BroadcastStore, FollowsHealthThatChangesUnderOneIssue) {
  BroadcastStore store;
  const Ephemeris ephemeris = fixture::ephemeris(e11);
  store.add(sent_at(ephemeris, noon()));
  store.add(sent_at(ephemeris, noon() + 60s, 6));
  store.add(sent_at(ephemeris, noon() + 120s));
  EXPECT_TRUE(store.state(e11, noon() + 30s));
  EXPECT_FALSE(store.state(e11, noon() + 90s));
  EXPECT_TRUE(store.state(e11, noon() + 150s));
}

TEST(BroadcastStore, ForgetsTheOldestWhenFull) {
  BroadcastStore store(10);
  for (int i = 0; i < 100; ++i) store.add(fixture::ephemeris(e11, noon() + i * 10min));
  ASSERT_EQ(store.ephemerides(e11).size(), 10U);
  EXPECT_EQ(store.ephemerides(e11).front().toe, noon() + 900min);
}

TEST(Prediction, MatchesTheDopplerSeenFromOrbit) {
  const BroadcastStore store = fixture::constellations();
  const fixture::Receiver craft{{6.8e6, 0, 0}, {0, 3000, 7000}};
  int below_horizon = 0;
  for (const Observation& seen : fixture::observe(store, craft, -90).observations) {
    const Prediction expected =
        predict(store, seen.satellite, l1_carrier_hz, craft.position, craft.velocity, noon()).value();
    EXPECT_NEAR(expected.doppler_hz, seen.doppler_hz.value(), 1e-4);
    // From 420 km the limb is 20.3 degrees down.
    if (std::abs(expected.look.elevation_rad / radians_per_degree + 20.3) < 0.5) continue;
    EXPECT_EQ(expected.in_view, expected.look.elevation_rad > -20.3 * radians_per_degree);
    below_horizon += expected.in_view && expected.look.elevation_rad < 0 ? 1 : 0;
  }
  EXPECT_GT(below_horizon, 0);
}

TEST(Prediction, WorksFromAnUnhealthyEphemerisOfTheDayBefore) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore fresh = read_rinex_navigation(test::data_file(esbc_navigation)).store;
  const Position<Itrf> site = to_position({0.97, 0.15, 60});
  for (const SatelliteId satellite : fresh.satellites()) {
    BroadcastStore old;
    old.add(sent_at(fresh.ephemerides(satellite).front(), {}, 63));
    const GpsTime time = fresh.ephemerides(satellite).back().toe;
    const Prediction guess = predict(old, satellite, l1_carrier_hz, site, {}, time).value();
    const Prediction truth = predict(fresh, satellite, l1_carrier_hz, site, {}, time).value();
    EXPECT_NEAR(guess.doppler_hz, truth.doppler_hz, 25);  // a tenth of the search bin of a 4 ms code
    EXPECT_NEAR(guess.look.elevation_rad, truth.look.elevation_rad, 0.1 * radians_per_degree);
  }
}

}  // namespace
}  // namespace perigee::nav
