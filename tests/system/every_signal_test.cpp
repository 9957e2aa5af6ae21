// Each row of the signal table, from the simulator to observables on a perfect clock.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "dsp/decibel.hpp"
#include "nav/messages/e6.hpp"
#include "sdr/observables/observer.hpp"
#include "sdr/orbit_book.hpp"
#include "sdr/search/finder.hpp"
#include "tests/system/simulated_streams.hpp"

namespace perigee::test {
namespace {

constexpr double cn0_dbhz = 45;
/// Wide, so that a short run holds many independent errors.
constexpr dsp::TrackingSettings tracking{.dll_bandwidth_hz = 4};
constexpr double shortest_s = 14;

struct Case {
  const dsp::Signal* signal;
  /// Of a geostationary satellite.
  bool d2 = false;

  [[nodiscard]] std::string name() const {
    std::string text = std::string(signal->name) + (d2 ? "_d2" : "");
    std::ranges::replace(text, '-', '_');
    return text;
  }
};

void PrintTo(const Case& one, std::ostream* out) { *out << one.name(); }

std::vector<Case> all_cases() {
  std::vector<Case> cases;
  for (const dsp::Signal& signal : dsp::signal_table()) cases.push_back({&signal});
  cases.push_back({&dsp::signal_of(SignalId::bds_b1i), true});
  return cases;
}

/// With a whole number of samples to a code period, the unfiltered edges of a slow satellite would keep their rounding.
double rate_hz_for(const dsp::Signal& signal) { return std::max(1.07 * signal.min_bandwidth_hz, 2.9e6) + 317; }

/// All systems are in view in the South China Sea. A scenario's C/N0 is that of each sideband. The start is just before
/// the first part of the ephemeris.
sim::Scenario scenario_for(const dsp::Signal& signal) {
  const bool inav =
      signal.message == MessageId::inav || signal.message == MessageId::inav_e5b || !signal.sidebands.empty();
  const int second = signal.system == System::beidou ? 12 : signal.system == System::glonass ? 16 : inav ? 18 : 58;
  // E6 tells no time, so E1 must.
  const bool e6 = signal.id == SignalId::gal_e6;
  return sim::parse_scenario(
      fmt::format(R"(version = 1
start_gps = 2024-03-01T{}:{}
duration_s = 80
signals = ["{}"{}]
[receiver]
elevation_mask_deg = 20
[receiver.site]
latitude_deg = 12
longitude_deg = 112
[constellation]
cn0_dbhz = {}
[[samples]]
rate_hz = {}
center_hz = {}
{})",
                  second == 58 ? "11:59" : "12:00", second, signal.name, e6 ? ", 'gal-e1'" : "",
                  signal.sidebands.empty() ? cn0_dbhz : cn0_dbhz - dsp::to_db(2), rate_hz_for(signal),
                  signal.carrier_hz, e6 ? "[[samples]]\nrate_hz = 2.5e6\ncenter_hz = 1575.42e6" : ""),
      "test");
}

/// Of the signal's power: that of the tracked component on its main subcarrier.
double tracked_share(const dsp::Signal& signal) {
  return std::norm(signal.tracked().amplitude) * signal.tracked().subcarriers.front().power();
}

/// Of a dot-product discriminator on an unfiltered signal, or of a loop on AltBOC's subcarrier.
double jitter_in_theory_m(const dsp::Signal& signal, const dsp::Baseband& baseband) {
  const double chip_m = speed_of_light_mps / signal.chip_rate_hz;
  const double bandwidth_over_cn0 = tracking.dll_bandwidth_hz / dsp::from_db(cn0_dbhz);
  if (!signal.sidebands.empty()) return chip_m * std::sqrt(bandwidth_over_cn0) / (two_pi * 1.5);
  const int slope = 2 * signal.tracked().subcarriers.front().slots_per_chip - 1;
  const double spacing_chips = std::clamp(signal.chip_rate_hz / baseband.rate_hz(), 0.1, 0.5);
  return chip_m * std::sqrt(bandwidth_over_cn0 / tracked_share(signal) * spacing_chips / (2 * slope));
}

class EverySignal : public testing::TestWithParam<Case> {
 protected:
  [[nodiscard]] static sim::Scenario one_satellite(const Case& wanted) {
    Reporter quiet;
    sim::Scenario scenario = scenario_for(*wanted.signal);
    for (const sim::Transmission& sent : sim::Truth(scenario, quiet).in_view(scenario.start)) {
      const dsp::Signal& row = dsp::signal_of(sent.signal, sent.prn);
      if (sent.signal != wanted.signal->id || (row.message == MessageId::d2) != wanted.d2) continue;
      scenario.satellites = {sent.satellite};
      scenario.bands.front().center_hz = row.carrier_hz;
    }
    return scenario;
  }

  void acquire() {
    const sdr::Finder finder(front_end, std::vector<double>(front_end.bands().size()), 1e-6);
    for (const sim::Transmission& one : truth.in_view(start)) {
      const auto window = dsp::DopplerWindow::around(truth.doppler_hz(one, start) + 200, 700);
      const auto found = finder.search(dsp::signal_of(one.signal), {{one.prn, window}}, dsp::deep_search);
      ASSERT_EQ(found.size(), 1);
      channels.start(found.front(), 0, front_end.feed(one.signal, one.prn));
      if (one.signal == signal.id) sent = one;
    }
  }

  [[nodiscard]] bool message_is_read() const {
    return channels.records().at({sent.signal, sent.prn}).ephemeris ||
           (signal.id == SignalId::gal_e6 && !pages.empty());
  }

  void receive() {
    do {
      const auto news = channels.advance(0.04, start);
      ASSERT_FALSE(news.time_slipped);
      orbits.take(news.frames, start);
      pages.insert(pages.end(), news.pages.begin(), news.pages.end());
    } while ((!message_is_read() || front_end.now().elapsed_s() < shortest_s) && front_end.read(0.04));
  }

  [[nodiscard]] std::vector<std::pair<GpsTime, Observation>> observations() const {
    std::vector<std::pair<GpsTime, Observation>> all;
    sdr::Observer observer;
    const std::vector<double> no_tuning_errors(front_end.bands().size());
    for (int tick = 40; tick < 20 * front_end.now().elapsed_s() - 1; ++tick) {
      const GpsTime time = start + Seconds{tick / 20.0};
      for (const Observation& one : observer.observe(channels, {{}, start}, time, no_tuning_errors).observations) {
        if (one.code == signal.observation_code) all.emplace_back(time, one);
      }
    }
    return all;
  }

  void expect_the_message_that_was_sent() const {
    if (signal.id == SignalId::gal_e6) {
      ASSERT_GE(pages.size(), shortest_s - 3);
      EXPECT_TRUE(nav::read_has_page({pages.back().bits}));
      EXPECT_EQ(pages.back().start, start + Seconds{std::floor(front_end.now().elapsed_s() - 1.1)});
      return;
    }
    // Where the store has several messages, their orbits differ by the rounding of the coarsest.
    const auto decoded = orbits.decoded().state(sent.satellite, start + Seconds{30});
    const auto encoded = truth.broadcast().state(sent.satellite, start + Seconds{30});
    ASSERT_TRUE(decoded && encoded);
    EXPECT_LT(norm(decoded->position - encoded->position), 0.5);
    EXPECT_NEAR(decoded->clock_offset_s, encoded->clock_offset_s, 5e-9);
  }

  const dsp::Signal& signal = *GetParam().signal;
  Reporter quiet;
  const sim::Truth truth{one_satellite(GetParam()), quiet};
  const GpsTime start = truth.scenario().start;
  SimulatedStreams streams{truth};
  sdr::FrontEnd front_end{
      streams.sources(),
      signal.id == SignalId::gal_e6 ? dsp::Signals{&signal, &dsp::signal_of(SignalId::gal_e1)} : dsp::Signals{&signal},
      quiet};
  sdr::ChannelBank channels{tracking};
  sdr::OrbitBook orbits{nav::BroadcastStore()};
  sim::Transmission sent;
  std::vector<sdr::E6Page> pages;
};

TEST_P(EverySignal, GivesTrueObservablesAndItsMessage) {
  ASSERT_NO_FATAL_FAILURE(acquire());
  ASSERT_NO_FATAL_FAILURE(receive());
  expect_the_message_that_was_sent();

  const auto all = observations();
  ASSERT_GE(all.size(), 20 * (front_end.now().elapsed_s() - 2.2));
  double sum_m = 0;
  double squares_m2 = 0;
  for (const auto& [time, observation] : all) {
    const sim::Arrival arrival = truth.arrival(sent, time);
    ASSERT_EQ(observation.satellite, sent.satellite);
    ASSERT_FALSE(observation.lock_lost);
    ASSERT_NEAR(std::remainder(observation.phase_cycles.value() - arrival.phase_cycles, 1), 0, 0.05);
    sum_m += *observation.pseudorange_m - arrival.pseudorange_m;
    squares_m2 += std::pow(*observation.pseudorange_m - arrival.pseudorange_m, 2);
  }
  const auto count = static_cast<double>(all.size());
  const double jitter_m = std::sqrt(squares_m2 / count);
  const double theory_m = jitter_in_theory_m(signal, *front_end.feed(sent.signal, sent.prn).basebands.front());
  const double independent = 2 * tracking.dll_bandwidth_hz * count / 20;
  EXPECT_NEAR(sum_m / count, 0, 4 * theory_m / std::sqrt(independent));
  EXPECT_NEAR(jitter_m / theory_m, 1, 0.25);
  EXPECT_NEAR(channels.records().at({sent.signal, sent.prn}).cn0_dbhz, cn0_dbhz + dsp::to_db(tracked_share(signal)), 1);
  RecordProperty("figures", fmt::format("{:.0f} s, bias {:.3f} m, jitter {:.3f} m, {:.2f} of theory",
                                        front_end.now().elapsed_s(), sum_m / count, jitter_m, jitter_m / theory_m));
}

INSTANTIATE_TEST_SUITE_P(, EverySignal, testing::ValuesIn(all_cases()));

TEST(EverySignalGuard, NoRowOfTheTableIsLeftOut) {
  std::vector<std::string> covered;
  const testing::UnitTest& program = *testing::UnitTest::GetInstance();
  for (int i = 0; i < program.total_test_suite_count(); ++i) {
    const testing::TestSuite& suite = *program.GetTestSuite(i);
    for (int k = 0; k < suite.total_test_count() && suite.name() == std::string("EverySignal"); ++k)
      covered.emplace_back(suite.GetTestInfo(k)->value_param());
  }
  for (const dsp::Signal& signal : dsp::signal_table()) EXPECT_THAT(covered, testing::Contains(Case{&signal}.name()));
}

}  // namespace
}  // namespace perigee::test
