#include <gmock/gmock.h>

#include "dsp/signal_table.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "sim/truth/ray_tracer.hpp"
#include "tests/sim/world.hpp"
#include "tests/support/files.hpp"

namespace perigee::sim {
namespace {

constexpr double c = speed_of_light_mps;
constexpr double degree = radians_per_degree;

/// Over Singapore, which sees all seven systems.
Scenario all_signals() {
  Scenario scenario{.start = GpsTime::from_calendar({2020, 6, 25, 12, 11, 52}),
                    .duration_s = 40,
                    .receiver = Site{{1.3 * degree, 103.8 * degree, 20}}};
  for (const dsp::Signal& signal : dsp::signal_table()) scenario.signals.push_back(signal.id);
  scenario.ionosphere = scenario.troposphere = false;
  return scenario;
}

/// The pseudorange that a receiver expects from one message alone.
template <class Message>
double expected_range_m(const Truth& truth, const Message& message, std::optional<double> delay_s, GpsTime time) {
  nav::BroadcastStore store;
  store.add(message);
  const auto emission = nav::solve_light_time(store, message.satellite, truth.receiver(time).position, time);
  if (!emission) return NAN;
  return emission->range_m + c * (delay_s.value_or(0) - emission->satellite.clock_offset_s);
}

double expected_range_m(const Truth& truth, Transmission link, GpsTime time) {
  const dsp::Signal& signal = dsp::signal_of(link.signal, link.prn);
  const auto [band, attribute] = signal.observation_code;
  const nav::BroadcastStore& store = truth.broadcast();
  if (signal.system == System::sbas) return expected_range_m(truth, *store.best_sbas(link.satellite, time), 0, time);
  if (signal.system == System::glonass) {
    const auto kind = signal.message == MessageId::l3oc ? nav::GlonassMessage::l3oc : nav::GlonassMessage::fdma;
    const auto& list = store.glonass().at(link.satellite);
    const auto own = std::ranges::find(list, kind, &nav::GlonassEphemeris::kind);
    return own == list.end() ? NAN : expected_range_m(truth, *own, own->group_delay_s(band), time);
  }
  const auto list = store.ephemerides(link.satellite);
  const auto own =
      std::ranges::find(list, kind_of(signal.message).value_or(nav::EphemerisKind::inav), &nav::Ephemeris::kind);
  if (own == list.end()) return NAN;
  const auto delay_s =
      link.signal == SignalId::bds_b2i ? own->tgd2_s : own->group_delay_s(band == '8' ? '5' : band, attribute);
  return expected_range_m(truth, *own, delay_s, time);
}

TEST(Sky, EachSignalsOwnMessageTellsItsRange) {
  const Truth truth = truth_of(all_signals());
  const GpsTime time = truth.scenario().start + Seconds{30};
  std::map<SignalId, int> seen;
  for (const Transmission link : truth.in_view(time)) {
    ++seen[link.signal];
    const dsp::Signal& signal = dsp::signal_of(link.signal);
    EXPECT_TRUE(signal.prns.holds(link.prn));
    // The modern messages round the same orbit and clock to other steps.
    EXPECT_NEAR(truth.arrival(link, time).pseudorange_m, expected_range_m(truth, link, time), 0.04)
        << signal.name << ' ' << to_string(link.satellite);
  }
  for (const dsp::Signal& signal : dsp::signal_table()) EXPECT_GE(seen[signal.id], 4) << signal.name;
}

TEST(Sky, GeostationarySatellitesKeepTheirLongitude) {
  const Truth truth = truth_of(all_signals());
  for (const auto& [name, longitude_deg] : {std::pair{"C01", 140.0}, {"J07", 127.0}, {"S36", 5.0}, {"I03", 83.0}}) {
    const auto below =
        nav::to_geodetic(truth.broadcast().state(*parse_satellite(name), truth.scenario().start)->position);
    EXPECT_NEAR(below.longitude_rad / degree, longitude_deg, 0.2) << name;
    EXPECT_NEAR(below.height_m, 35'786e3, 25e3) << name;
  }
}

TEST(Sky, E5IsTheSumOfItsSidebands) {
  Scenario scenario = all_signals();
  scenario.signals = {SignalId::gal_e5};
  scenario.ionosphere = true;
  const Truth truth = truth_of(scenario);
  for (const Transmission link : truth.in_view(scenario.start)) {
    const Arrival whole = truth.arrival(link, scenario.start);
    const Arrival lower = truth.arrival({SignalId::gal_e5a, link.satellite, link.prn}, scenario.start);
    const Arrival upper = truth.arrival({SignalId::gal_e5b, link.satellite, link.prn}, scenario.start);
    EXPECT_NEAR(whole.phase_cycles, (lower.phase_cycles + upper.phase_cycles) / 2, 1e-5);
    EXPECT_NEAR(whole.pseudorange_m, (upper.phase_cycles - lower.phase_cycles) * c / 30.69e6, 1e-4);
    EXPECT_NEAR(whole.pseudorange_m, (lower.pseudorange_m + upper.pseudorange_m) / 2, 0.02);
  }
}

TEST(Sky, ARealNavigationFileGivesEverySystemThatItHolds) {
  SKIP_WITHOUT_DATA();
  Scenario scenario = all_signals();
  std::erase_if(scenario.signals, [](SignalId id) { return id == SignalId::navic_l5 || id == SignalId::sbas_l1; });
  scenario.navigation_file = test::data_file("data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz");
  scenario.receiver = Site{{55.5 * degree, 8.45 * degree, 60}};
  const Truth truth = truth_of(scenario);
  ASSERT_GT(truth.in_view(scenario.start).size(), 150);
  for (const Transmission link : truth.in_view(scenario.start)) {
    if (!truth.broadcast().state(link.satellite, scenario.start)) continue;
    // E5a and E5b may differ, and E5 lies between them.
    EXPECT_NEAR(truth.arrival(link, scenario.start).pseudorange_m, expected_range_m(truth, link, scenario.start),
                link.signal == SignalId::gal_e5 ? 0.3 : 0.04)
        << dsp::signal_of(link.signal).name << ' ' << to_string(link.satellite);
  }
}

/// By system: the RMS of how far the messages put the satellites and their clocks from the truth, in metres.
std::map<System, double> message_errors_m(const Truth& truth, Seconds step) {
  std::map<System, std::array<double, 2>> sums;
  for (const auto& [satellite, transmitter] : truth.tracer().sky().transmitters) {
    for (GpsTime time = truth.scenario().start; time < truth.scenario().end(); time = time + step) {
      const auto real = transmitter.state(time);
      const auto told = truth.broadcast().state(satellite, time);
      if (!transmitter.source.health.empty() && !told) continue;
      if (real && !told) ADD_FAILURE() << to_string(satellite) << " sends nothing at " << to_iso8601(time);
      if (!real || !told) continue;
      const auto antenna = (1 - transmitter.antenna.patterns[0].offset_z_m / norm(real->position)) * real->position;
      sums[satellite.system][0] += 1;
      sums[satellite.system][1] +=
          std::pow(norm(told->position - antenna), 2) + std::pow(c * (told->clock_offset_s - real->clock_offset_s), 2);
    }
  }
  std::map<System, double> rms_m;
  for (const auto& [system, sum] : sums) rms_m[system] = std::sqrt(sum[1] / sum[0]);
  return rms_m;
}

TEST(Sky, MessagesChangeOverOnScheduleAcrossAWeeksEndAndALeapSecond) {
  Scenario scenario = all_signals();
  scenario.start = GpsTime::from_calendar({2016, 12, 31, 22, 50});
  scenario.duration_s = 3 * 3600;
  scenario.errors.satellite_antennas = true;
  const Truth truth = truth_of(scenario);
  const auto errors_m = message_errors_m(truth, Seconds{431});
  EXPECT_EQ(errors_m.size(), 7);
  // The steps of GLONASS's and SBAS's positions are 0.5 and 0.4 m.
  for (const auto& [system, rms_m] : errors_m)
    EXPECT_LT(rms_m, system == System::glonass || system == System::sbas ? 0.7 : 0.12) << system_name(system);

  const nav::BroadcastStore& store = truth.broadcast();
  EXPECT_EQ(store.parameters().leap_seconds, (nav::LeapSeconds{17, 18, 1929, 7}));
  EXPECT_EQ(store.ephemerides({System::gps, 1}).size(), 2 * 3);
  EXPECT_EQ(store.ephemerides({System::galileo, 1}).size(), 20 * 2);
  for (const nav::GlonassEphemeris& e : store.glonass().at({System::glonass, 1})) {
    EXPECT_EQ(e.toe.utc().minute % 30, 15);
    EXPECT_EQ(e.toe.utc().second, 0);
  }
  for (const nav::Ephemeris& e : store.ephemerides({System::beidou, 11})) EXPECT_EQ(e.toe.whole_seconds() % 3600, 14);
}

TEST(Sky, RealisticMessagesAreDecimetresToMetresOff) {
  Scenario scenario = all_signals();
  scenario.signals = {SignalId::gps_l1ca, SignalId::gal_e1, SignalId::glo_l1of};
  scenario.duration_s = 6 * 3600;
  scenario.errors = errors_of(Errors::Preset::realistic);
  const auto errors_m = message_errors_m(truth_of(scenario), Seconds{1000});
  EXPECT_NEAR(errors_m.at(System::gps), 1.15, 0.3);
  EXPECT_NEAR(errors_m.at(System::galileo), 0.4, 0.1);
  EXPECT_NEAR(errors_m.at(System::glonass), 2.9, 0.7);
}

TEST(Sky, MessagesAreFittedToRealPreciseOrbits) {
  SKIP_WITHOUT_DATA();
  Scenario scenario = all_signals();
  scenario.start = GpsTime::from_calendar({2024, 1, 11, 0, 0});
  scenario.duration_s = 4 * 3600;
  scenario.signals = {SignalId::gps_l1ca, SignalId::gal_e1, SignalId::glo_l1of, SignalId::bds_b1i, SignalId::qzs_l1ca};
  scenario.product_files = {test::data_file("data/leo/sentinel-6a-2024-011/COD0MGXFIN_20240110000_01D_05M_ORB.SP3.gz")};
  const auto errors_m = message_errors_m(truth_of(scenario), Seconds{1000});
  EXPECT_EQ(errors_m.size(), 5);
  for (const auto& [system, rms_m] : errors_m)
    EXPECT_LT(rms_m, system == System::glonass ? 1.0 : 0.5) << system_name(system);
}

TEST(Sky, ALongRunFromANavigationFileStaysWithTheRealSatellites) {
  SKIP_WITHOUT_DATA();
  Scenario scenario = all_signals();
  scenario.duration_s = 5 * 3600;
  scenario.signals = {SignalId::gps_l1ca, SignalId::gal_e1, SignalId::glo_l1of, SignalId::bds_b1i};
  scenario.navigation_file = test::data_file("data/ground/esbc-2020-177/ESBC00DNK_R_20201770000_01D_MN.rnx.gz");
  scenario.receiver = Site{{55.5 * degree, 8.45 * degree, 60}};
  scenario.elevation_mask_rad = 20 * degree;
  const Truth truth = truth_of(scenario);
  const nav::BroadcastStore real = nav::read_rinex_navigation(*scenario.navigation_file).store;
  int compared = 0;
  for (GpsTime time = scenario.start; time < scenario.end(); time = time + Seconds{1000}) {
    for (const Transmission link : truth.in_view(time)) {
      const auto theirs = real.state(link.satellite, time);
      const auto ours = truth.broadcast().state(link.satellite, time);
      if (!theirs) continue;
      ASSERT_TRUE(ours) << to_string(link.satellite) << ' ' << to_iso8601(time);
      EXPECT_LT(norm(ours->position - theirs->position), 10) << to_string(link.satellite) << ' ' << to_iso8601(time);
      EXPECT_LT(norm(ours->position - truth.tracer().sky().transmitters.at(link.satellite).state(time)->position), 2);
      ++compared;
    }
  }
  EXPECT_GT(compared, 400);
}

TEST(Sky, YumaAndSemAlmanacsOfOneMonthGiveOneSky) {
  SKIP_WITHOUT_DATA();
  Scenario scenario = all_signals();
  scenario.start = GpsTime::from_calendar({2016, 3, 18});
  scenario.signals = {SignalId::gps_l1ca, SignalId::gal_e1};
  std::vector<Truth> truths;
  for (const char* file : {"data/formats/almanac/20160331.alm.gz", "data/formats/almanac/current.al3.gz"}) {
    scenario.almanac_file = test::data_file(file);
    truths.push_back(truth_of(scenario));
  }
  int near = 0;
  for (const SatelliteId satellite : truths[0].broadcast().satellites()) {
    const auto first = truths[0].broadcast().state(satellite, scenario.start);
    const auto second = truths[1].broadcast().state(satellite, scenario.start);
    near +=
        satellite.system == System::gps && first && second && norm(first->position - second->position) < 100e3 ? 1 : 0;
  }
  // Of 31, two are unhealthy, and three are hundreds of kilometres apart, as after a manoeuvre.
  EXPECT_EQ(near, 26);
  EXPECT_EQ(truths[0].broadcast().ephemerides({System::galileo, 24}).size(), 1);
}

}  // namespace
}  // namespace perigee::sim
