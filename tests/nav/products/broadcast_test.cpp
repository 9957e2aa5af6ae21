#include <gtest/gtest.h>

#include <sstream>

#include "core/constants.hpp"
#include "core/statistics.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/frames/earth.hpp"
#include "nav/models/troposphere.hpp"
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

TEST(GlonassEphemeris, AgreesWithPreciseOrbitsAndClocksOverADay) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file(esbc_navigation)).store;
  std::vector<double> orbit_m;
  std::vector<double> clock_m;
  for (const PreciseState& truth : parse_sp3(
           read_text_file(test::data_file("data/ground/esbc-2020-177/GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz")))) {
    const auto state = store.state(truth.satellite, truth.time);
    if (truth.satellite.system != System::glonass || !state) continue;
    const double relativity_m = -2 * dot(state->position, state->velocity) / speed_of_light_mps;
    clock_m.push_back(speed_of_light_mps * (state->clock_offset_s - truth.clock_offset_s) - relativity_m);
    orbit_m.push_back(norm(state->position - truth.position));
  }
  std::cout << "GLONASS: " << orbit_m.size() << " states, orbit " << median(orbit_m) << " m median, clock "
            << robust_sigma(clock_m) << " m\n";
  // The antenna is 2.5 m from the centre of mass.
  EXPECT_GT(orbit_m.size(), 900U);
  EXPECT_LT(median(orbit_m), 4.0);
  EXPECT_LT(std::ranges::max(orbit_m), 15.0);
  EXPECT_LT(robust_sigma(clock_m), 3.0);
  EXPECT_EQ(store.glonass_channels().at({System::glonass, 2}), -4);
}

TEST(BroadcastStore, VelocitiesOfAllSystemsAreTheRatesOfThePositions) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file(esbc_navigation)).store;
  const GpsTime time = noon() + 7min;
  for (const char* name : {"R03", "C05", "C12", "J01"}) {
    const auto at = [&](double offset_s) {
      return store.state(*parse_satellite(name), time + Seconds{offset_s}).value();
    };
    EXPECT_LT(norm(at(0.5).position - at(-0.5).position - at(0).velocity * Seconds{1}), 1e-4) << name;
  }
}

/// Each satellite's ionosphere-free code minus its model at the station, in metres.
std::map<SatelliteId, double> code_residuals(const ObservationEpoch& epoch, const BroadcastStore& store,
                                             const Position<Itrf>& station) {
  const std::map<System, std::pair<ObservationCode, ObservationCode>> pairs{{System::gps, {{'1', 'W'}, {'2', 'W'}}},
                                                                            {System::qzss, {{'1', 'C'}, {'2', 'L'}}},
                                                                            {System::beidou, {{'2', 'I'}, {'6', 'I'}}}};
  std::map<SatelliteId, double> residuals_m;
  for (const Observation& a : epoch.observations) {
    if (!pairs.contains(a.satellite.system) || a.code != pairs.at(a.satellite.system).first) continue;
    const auto b = std::ranges::find_if(epoch.observations, [&](const Observation& o) {
      return o.satellite == a.satellite && o.code == pairs.at(a.satellite.system).second && o.pseudorange_m;
    });
    if (b == epoch.observations.end() || !a.pseudorange_m) continue;
    const GpsTime sent = epoch.time - Seconds{*a.pseudorange_m / speed_of_light_mps};
    const auto clock = store.state(a.satellite, sent);
    if (!clock) continue;
    const SatelliteState state = store.state(a.satellite, sent - Seconds{clock->clock_offset_s}).value();
    const Seconds flight{norm(state.position - station) / speed_of_light_mps};
    const Position<Itrf> path = after_earth_rotation(state.position, flight) - station;
    const double elevation_rad = LocalFrame(to_geodetic(station)).look_angles(direction_of(path)).elevation_rad;
    if (elevation_rad < 5 * radians_per_degree) continue;
    const auto range_m = [&](const Observation& o) {
      const double delay_s = store.group_delay_s(o.satellite, o.code.band, sent).value();
      return *o.pseudorange_m + speed_of_light_mps * (state.clock_offset_s - delay_s);
    };
    const double ratio = std::pow(a.carrier_hz / b->carrier_hz, 2);
    residuals_m[a.satellite] = (ratio * range_m(a) - range_m(*b)) / (ratio - 1) - norm(path) -
                               troposphere_delay_m(to_geodetic(station), elevation_rad);
  }
  return residuals_m;
}

TEST(BroadcastStore, BeidouAndQzssExplainTheCodesOfAKnownStation) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file(esbc_navigation)).store;
  const auto day =
      read_rinex_observations(test::data_file("data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"));
  std::map<SatelliteId, std::vector<double>> residuals_m;
  for (std::size_t i = 0; i < day.epochs.size(); i += 10) {
    const auto each = code_residuals(day.epochs[i], store, {3582104.77, 532590.18, 5232755.14});
    std::vector<double> gps_m;
    for (const auto& [satellite, residual_m] : each) {
      if (satellite.system == System::gps) gps_m.push_back(residual_m);
    }
    for (const auto& [satellite, residual_m] : each) residuals_m[satellite].push_back(residual_m - median(gps_m));
  }
  // The receiver has a bias of its own for each generation of BeiDou, and none for QZSS.
  std::array<std::vector<double>, 2> generations_m;
  for (const auto& [satellite, values_m] : residuals_m) {
    if (satellite.system == System::beidou) generations_m.at(satellite.number > 18).push_back(median(values_m));
  }
  for (const auto& [satellite, values_m] : residuals_m) {
    const double bias_m = satellite.system == System::beidou ? median(generations_m.at(satellite.number > 18)) : 0;
    EXPECT_NEAR(median(values_m), bias_m, 3) << to_string(satellite);
    EXPECT_LT(std::abs(bias_m), 30);
  }
  for (const char* name : {"C05", "C08", "C12", "C32", "J01"}) {
    EXPECT_TRUE(residuals_m.contains(*parse_satellite(name))) << name;
  }
}

TEST(Ephemeris, GroupDelaysVanishInTheCombinationThatTheClockRefersTo) {
  const auto ionosphere_free_s = [](const Ephemeris& e, char band, double carrier_mhz) {
    const double ratio = std::pow(1575.42 / carrier_mhz, 2);
    return (ratio * e.group_delay_s('1').value() - e.group_delay_s(band).value()) / (ratio - 1);
  };
  const Ephemeris gps = fixture::ephemeris(g25);
  EXPECT_EQ(gps.group_delay_s('1'), gps.tgd_s);
  EXPECT_NEAR(ionosphere_free_s(gps, '2', 1227.6), 0, 1e-20);
  EXPECT_FALSE(gps.group_delay_s('5'));
  Ephemeris galileo = fixture::ephemeris(e11);
  EXPECT_NEAR(ionosphere_free_s(galileo, '7', 1207.14), 0, 1e-20);
  EXPECT_NEAR(ionosphere_free_s(galileo, '5', 1176.45), galileo.bgd_e5b_s - galileo.bgd_e5a_s, 1e-20);
  galileo.kind = EphemerisKind::fnav;
  EXPECT_NEAR(ionosphere_free_s(galileo, '5', 1176.45), 0, 1e-20);
  EXPECT_FALSE(galileo.group_delay_s('7') || galileo.group_delay_s('6'));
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

TEST(Prediction, WorksFromTheStateVectorsOfTheDayBefore) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore fresh =
      read_rinex_navigation(test::data_file("data/formats/nav/BRD400DLR_S_20230710000_01D_MN.rnx.gz")).store;
  const Position<Itrf> site = to_position({0.5, 0.15, 60});
  const auto worst_hz = [&](const auto& lists) {
    double worst = -1;
    for (const auto& [satellite, list] : lists) {
      if (!list.front().usable() || !list.back().usable()) continue;
      BroadcastStore old;
      old.add(list.front());
      const auto doppler_hz = [&, id = satellite, time = list.back().toe](const BroadcastStore& store) {
        return predict(store, id, l1_carrier_hz, site, {}, time).value().doppler_hz;
      };
      worst = std::max(worst, std::abs(doppler_hz(old) - doppler_hz(fresh)));
      EXPECT_FALSE(predict(old, satellite, l1_carrier_hz, site, {}, list.front().toe + std::chrono::days{4}));
    }
    std::cout << "Doppler within " << worst << " Hz\n";
    return worst;
  };
  for (const double error_hz : {worst_hz(fresh.glonass()), worst_hz(fresh.sbas())}) {
    EXPECT_GT(error_hz, 0);
    EXPECT_LT(error_hz, 25);
  }
}

TEST(Prediction, FallsBackOnTheLatestAlmanac) {
  const Almanac almanac{.satellite = g25, .toa = noon(), .sqrt_a = 5153.6, .inclination_rad = 0.96, .healthy = true};
  BroadcastStore store;
  const auto doppler_hz = [&] {
    return predict(store, g25, l1_carrier_hz, {0, 6.4e6, 0}, {}, noon()).value().doppler_hz;
  };
  EXPECT_FALSE(predict(store, g25, l1_carrier_hz, {0, 6.4e6, 0}, {}, noon()));
  EXPECT_TRUE(store.add(almanac));
  EXPECT_FALSE(store.add(almanac));
  EXPECT_FALSE(store.add(Almanac{.satellite = g25, .toa = noon() - 24h}));
  EXPECT_EQ(store.almanacs().at(g25), almanac);

  // It rises through the equator on the x axis, and its eastward speed brings it nearer.
  const double radius_m = 5153.6 * 5153.6;
  const double east_mps = std::sqrt(3.986005e14 / radius_m) * std::cos(0.96) - earth_rotation_radps * radius_m;
  const double expected_hz = east_mps * 6.4e6 / std::hypot(radius_m, 6.4e6) * l1_carrier_hz / speed_of_light_mps;
  EXPECT_NEAR(doppler_hz(), expected_hz, 1);
  store.add(fixture::ephemeris(g25, noon() - 72h));
  EXPECT_NEAR(doppler_hz(), expected_hz, 1);
  store.add(fixture::ephemeris(g25, noon() - 6h));
  EXPECT_GT(std::abs(doppler_hz() - expected_hz), 10);
}

}  // namespace
}  // namespace perigee::nav
