#include <gmock/gmock.h>

#include "dsp/signal_table.hpp"
#include "sim/truth/truth.hpp"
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

Truth truth_of(const Scenario& scenario) {
  Reporter quiet;
  return {scenario, quiet};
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

}  // namespace
}  // namespace perigee::sim
