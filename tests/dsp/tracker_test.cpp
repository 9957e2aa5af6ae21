#include "dsp/tracking/tracker.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <functional>

#include "core/constants.hpp"
#include "dsp/decibel.hpp"
#include "tests/dsp/test_signal.hpp"

namespace perigee::dsp {
namespace {

using test::TestSatellite;

/// What a front end gives of a satellite: its signal, or each of that signal's sidebands.
struct Channel {
  Channel(double rate_hz, const TestSatellite& satellite)
      : sky(rate_hz, {satellite}, static_cast<unsigned>(satellite.signal)), baseband(rate_hz, rate_hz, 0.1) {}

  test::TestSky sky;
  Baseband baseband;
};

/// Its subcarrier starts with the code.
TestSatellite sideband_of(const TestSatellite& whole, SignalId id) {
  const double whole_hz = signal_of(whole.signal).carrier_hz;
  const double ratio = signal_of(id).carrier_hz / whole_hz;
  TestSatellite part = whole;
  part.signal = id;
  part.cn0_dbhz -= to_db(2);
  part.doppler_hz *= ratio;
  part.doppler_rate_hz_per_s *= ratio;
  part.start_phase_cycles -=
      (ratio - 1) * (whole_hz * whole.delay_s + whole.phase_cycles(whole.delay_s) - whole.start_phase_cycles);
  return part;
}

std::deque<Channel> channels_for(double rate_hz, const TestSatellite& satellite) {
  std::deque<Channel> channels;
  for (const SignalId id : signal_of(satellite.signal).sidebands)
    channels.emplace_back(rate_hz, sideband_of(satellite, id));
  if (channels.empty()) channels.emplace_back(rate_hz, satellite);
  return channels;
}

/// One satellite, and a tracker started from a slightly wrong detection.
class Bench {
 public:
  Bench(double rate_hz, const TestSatellite& sent, TrackingSettings settings = {}, double code_error_chips = 0.05,
        double doppler_error_hz = 4)
      : satellite(sent),
        channels(channels_for(rate_hz, satellite)),
        tracker({.signal = satellite.signal,
                 .prn = satellite.prn,
                 .period_start =
                     StreamTime() + (satellite.delay_s + code_error_chips / signal_of(satellite.signal).chip_rate_hz),
                 .doppler_hz = satellite.doppler_hz + doppler_error_hz,
                 .cn0_dbhz = satellite.cn0_dbhz - 2,
                 .noise_per_sample = 74},
                0,
                std::span<const Baseband* const>(std::array{&channels.front().baseband, &channels.back().baseband})
                    .first(channels.size()),
                settings) {}

  void run(double duration_s) {
    for (const double end_s = now_s() + duration_s; now_s() < end_s;) {
      for (auto& [sky, baseband] : channels) sky.feed(baseband, 0.04);
      tracker.advance(output);
    }
  }

  void fade_to(double cn0_dbhz, double duration_s) {
    const int steps = static_cast<int>(duration_s / 0.04);
    for (int left = steps; left > 0; --left) {
      satellite.cn0_dbhz += (cn0_dbhz - satellite.cn0_dbhz) / left;
      channels[0].sky.satellites = {satellite};
      run(0.01);
    }
  }

  [[nodiscard]] double now_s() const {
    return static_cast<double>(channels[0].baseband.end()) / channels[0].baseband.rate_hz();
  }
  [[nodiscard]] static double time_s(const TrackPoint& point) { return point.time.elapsed_s(); }
  [[nodiscard]] double code_error_chips(const TrackPoint& point) const {
    return point.periods * tracker.signal().code_length - satellite.code_chips(time_s(point));
  }
  /// At `before_s` before the point.
  [[nodiscard]] double phase_error_cycles(const TrackPoint& point, double before_s = 0) const {
    return point.carrier.after(-before_s).phase_cycles - satellite.phase_cycles(time_s(point) - before_s);
  }
  /// Over the points after `start_s`.
  [[nodiscard]] double mean(double start_s, const std::function<double(const TrackPoint&)>& value) const {
    double sum = 0;
    int count = 0;
    for (const TrackPoint& point : output.points) {
      if (time_s(point) < start_s) continue;
      sum += value(point);
      ++count;
    }
    return sum / count;
  }

  TestSatellite satellite;
  std::deque<Channel> channels;
  Tracker tracker;
  TrackerOutput output;
};

double square(double x) { return x * x; }

class Jitter : public testing::TestWithParam<std::tuple<SignalId, double>> {};

// The closed forms are those of a dot-product code loop and an arctangent phase loop on an unfiltered signal.
TEST_P(Jitter, MatchesTheClosedForms) {
  const auto [id, cn0_dbhz] = GetParam();
  const bool boc = id == SignalId::gal_e1;
  constexpr double rate_hz = 4.3e6;
  const TrackingSettings settings{.pll_bandwidth_hz = 15, .dll_bandwidth_hz = 4, .coherent_s = boc ? 0.008 : 0.01};
  // The pilot has half the power, and BOC(1,1) ten elevenths of that.
  const double sent_dbhz = cn0_dbhz + (boc ? to_db(2 * 1.1) : 0);
  Bench bench(rate_hz, {.signal = id, .cn0_dbhz = sent_dbhz, .delay_s = 1e-4, .doppler_hz = 2345}, settings);
  bench.run(13);

  const double cn0 = from_db(cn0_dbhz);
  const double spacing_chips = 1.023e6 / rate_hz;
  const double snr = cn0 * settings.coherent_s;
  const double code_theory =
      std::sqrt(settings.dll_bandwidth_hz * spacing_chips / (2 * (boc ? 3 : 1) * cn0) * (1 + 1 / snr));
  // The data component doubles the power in the phase loop, less what its doubtful symbols cost: 6 % at 35 dB-Hz.
  const double phase_theory =
      std::sqrt(settings.pll_bandwidth_hz / (boc ? 2 * cn0 : cn0) * (1 + 1 / (2 * snr))) / two_pi;
  const double code = std::sqrt(bench.mean(1, [&](const auto& p) { return square(bench.code_error_chips(p)); }));
  const double phase = std::sqrt(bench.mean(1, [&](const auto& p) {
    return square(std::remainder(bench.phase_error_cycles(p, settings.coherent_s / 2), boc ? 1 : 0.5));
  }));
  const double measured_dbhz = bench.mean(3, [](const auto& p) { return p.cn0_dbhz; });
  EXPECT_NEAR(code / code_theory, 1, 0.2);
  EXPECT_NEAR(phase / phase_theory, 1, 0.2);
  EXPECT_NEAR(measured_dbhz, cn0_dbhz, 1);
  EXPECT_EQ(bench.output.points.front().arc, bench.output.points.back().arc);
  RecordProperty("code_ratio", std::to_string(code / code_theory));
  RecordProperty("phase_ratio", std::to_string(phase / phase_theory));
  RecordProperty("cn0_error_db", std::to_string(measured_dbhz - cn0_dbhz));
}

INSTANTIATE_TEST_SUITE_P(, Jitter,
                         testing::Combine(testing::Values(SignalId::gps_l1ca, SignalId::gal_e1),
                                          testing::Values(35.0, 40.0, 45.0)));

class EachSignal : public testing::TestWithParam<SignalId> {};

TEST_P(EachSignal, HoldsOrbitalDynamicsWithoutLag) {
  Bench bench(4e6, {.signal = GetParam(), .cn0_dbhz = 40, .doppler_hz = 45'000, .doppler_rate_hz_per_s = -75});
  bench.run(3);
  ASSERT_GT(bench.output.points.size(), 190);
  EXPECT_EQ(bench.output.points.front().arc, bench.output.points.back().arc);
  EXPECT_NEAR(bench.mean(1, [&](const auto& p) { return std::remainder(bench.phase_error_cycles(p), 0.5); }), 0, 0.005);
  EXPECT_NEAR(bench.mean(2, [&](const auto& p) { return bench.code_error_chips(p); }), 0, 0.012);
}

TEST_P(EachSignal, GivesTheSymbolsThatWereSent) {
  const TestSatellite satellite{
      .signal = GetParam(), .prn = 5, .delay_s = 7e-4, .doppler_hz = -900, .start_phase_cycles = 0.4};
  Bench bench(4e6, satellite);
  bench.run(2);
  const int periods = bench.tracker.signal().periods_per_symbol;
  const auto agrees = [&](const Symbol& s) {
    return s.value * static_cast<float>(satellite.symbol(s.end_period / periods - 1)) > 0;
  };
  const auto upright = std::ranges::count_if(bench.output.symbols[0], agrees);
  ASSERT_GT(bench.output.symbols[0].size(), 60);
  EXPECT_EQ(bench.output.symbols[0].back().end_period % periods, 0);
  // Only a Costas loop may hold them upside down.
  EXPECT_TRUE(upright == std::ssize(bench.output.symbols[0]) || (upright == 0 && !bench.tracker.signal().pilot));
}

TEST_P(EachSignal, PullsInFromAFrequencyError) {
  Bench bench(4e6, {.signal = GetParam(), .cn0_dbhz = 40, .doppler_hz = 500}, {}, 0.1, 45);
  bench.run(2);
  ASSERT_FALSE(bench.output.points.empty());
  EXPECT_NEAR(bench.output.points.back().carrier.doppler_hz, 500, 2);
}

TEST_P(EachSignal, CoastsThroughAnOutageAndKeepsItsCount) {
  Bench bench(2.5e6, {.signal = GetParam(), .doppler_hz = 500, .doppler_rate_hz_per_s = 20});
  bench.run(2);
  ASSERT_FALSE(bench.output.points.empty());
  const double gone_s = bench.now_s();
  bench.channels[0].sky.satellites.clear();
  bench.run(2);
  EXPECT_TRUE(bench.tracker.away());
  const TrackPoint before = bench.output.points.back();
  EXPECT_LT(bench.time_s(before), gone_s + 0.03);

  // It comes back 40 Hz from its course.
  const double back_s = bench.now_s();
  bench.satellite.doppler_hz += 40;
  bench.channels[0].sky.satellites = {bench.satellite};
  bench.output.clear();
  bench.run(0.5);
  ASSERT_FALSE(bench.output.points.empty());
  const TrackPoint& after = bench.output.points.front();
  EXPECT_LT(bench.time_s(after), back_s + 0.4);
  EXPECT_NE(after.arc, before.arc);
  EXPECT_NEAR(bench.code_error_chips(after), 0, 0.03);
  EXPECT_NEAR(std::remainder(bench.phase_error_cycles(after), bench.tracker.signal().pilot ? 1 : 0.5), 0, 0.05);
}

INSTANTIATE_TEST_SUITE_P(, EachSignal,
                         testing::Values(SignalId::gps_l1ca, SignalId::gal_e1, SignalId::gps_l1c, SignalId::gps_l2c,
                                         SignalId::bds_b1i, SignalId::sbas_l1));

TEST(Tracker, MeasuresNoNoiseAndGivesUpInTheEnd) {
  Bench bench(1.1e6, {.cn0_dbhz = 36, .doppler_hz = 500});
  bench.run(2);
  bench.fade_to(26, 2);
  bench.channels[0].sky.satellites.clear();
  const double gone_s = bench.now_s();
  bench.run(21);
  EXPECT_TRUE(bench.tracker.lost());
  EXPECT_NEAR(bench.time_s(bench.output.points.back()), gone_s, 0.15);
}

TEST(Tracker, PullsInFromAWeakDetectionAndReadsItsBits) {
  for (const int prn : {1, 2, 3}) {
    const TestSatellite satellite{
        .prn = prn, .cn0_dbhz = 27, .delay_s = 3e-4, .doppler_hz = 1000.0 * prn, .doppler_rate_hz_per_s = -10.0 * prn};
    Bench bench(1.3e6, satellite, {}, 0.2, 12.0 * prn);
    bench.run(7);
    ASSERT_GT(bench.output.points.size(), 100) << prn;
    EXPECT_EQ(bench.output.points.front().arc, bench.output.points.back().arc) << prn;
    EXPECT_NEAR(bench.mean(5, [&](const auto& p) { return bench.code_error_chips(p); }), 0, 0.05) << prn;
    int agreement = 0;
    for (const Symbol& s : bench.output.symbols[0]) {
      ASSERT_EQ(s.end_period % 20, 0) << prn;
      agreement += satellite.symbol(s.end_period / 20 - 1) * (s.value > 0 ? 1 : -1);
    }
    EXPECT_EQ(std::abs(agreement), bench.output.symbols[0].size()) << prn;
  }
}

TEST(Tracker, KeepsTheCodeButClaimsNoPhaseAt20DbHz) {
  Bench bench(1.3e6, {.cn0_dbhz = 38, .doppler_hz = 500, .doppler_rate_hz_per_s = 25});
  bench.run(2);
  bench.fade_to(20, 6);
  bench.run(2);
  bench.output.clear();
  bench.run(10);
  EXPECT_GT(bench.output.points.size(), 480);
  EXPECT_EQ(std::ranges::count(bench.output.points, true, &TrackPoint::phase_held), 0);
  for (const TrackPoint& point : bench.output.points) ASSERT_NEAR(bench.code_error_chips(point), 0, 0.1);
  EXPECT_NEAR(bench.mean(0, [](const auto& p) { return p.cn0_dbhz; }), 20, 1);

  bench.fade_to(30, 0.1);
  bench.run(1.5);
  EXPECT_TRUE(bench.output.points.back().phase_held);
}

TEST(Tracker, FlagsASlipThatAJerkForces) {
  Bench bench(1.3e6, {.cn0_dbhz = 38, .doppler_hz = 500});
  bench.run(2);
  bench.fade_to(27, 2);
  const TrackPoint before = bench.output.points.back();
  ASSERT_TRUE(before.phase_held);
  bench.satellite.doppler_hz += 9;
  bench.satellite.start_phase_cycles -= 9 * bench.now_s();
  bench.fade_to(27, 2);
  const TrackPoint& after = bench.output.points.back();
  ASSERT_TRUE(after.phase_held);
  EXPECT_NE(after.arc, before.arc);
}

// An echo of half the amplitude, well beyond the taps, moves a narrow correlator by a quarter of its spacing.
TEST(Tracker, DoubleDeltaCancelsAnEchoThatMisleadsTheNarrowCorrelator) {
  for (const bool double_delta : {false, true}) {
    Bench bench(12.9e6, {.cn0_dbhz = 50, .delay_s = 1e-4, .doppler_hz = 1500},
                {.dll_bandwidth_hz = 2, .double_delta = double_delta});
    TestSatellite echo = bench.satellite;
    echo.delay_s += 0.4 / 1.023e6;
    echo.cn0_dbhz -= to_db(4);
    bench.channels[0].sky.satellites.push_back(echo);
    bench.run(2);
    EXPECT_NEAR(bench.mean(1.2, [&](const auto& p) { return bench.code_error_chips(p); }), double_delta ? 0 : -0.025,
                0.003);
  }
}

TEST(DoubleDelta, GivesWayWhereAFilterHasRoundedThePeak) {
  const auto error_on = [](auto height_at) {
    DoubleDelta discriminator(0.3, std::array{Subcarrier{}}, 1e5);
    std::optional<double> error_chips;
    for (int interval = 0; interval < 50; ++interval) {
      error_chips = discriminator.error_chips({height_at(0.15), 1, height_at(0.15)},
                                              {height_at(0.3), 1, height_at(0.3)}, 1, 0.01);
    }
    return error_chips;
  };
  EXPECT_EQ(error_on([](double chips) { return 1 - chips; }), 0);
  EXPECT_EQ(error_on([](double chips) { return 1 - 0.4 * chips; }), 0) << "as on the slope of an echo";
  EXPECT_EQ(error_on([](double chips) { return 1 - 2 * chips * chips; }), std::nullopt);
}

TEST(SideLobeGuard, TellsAStrongSignalsSideLobeFromAWeakSignal) {
  for (const int steps : {20, 5}) {
    for (const double cycles_per_interval : {0.0, 0.4, 1.6, -1.9}) {
      SideLobeGuard guard;
      for (int interval = 0; interval < 20; ++interval) {
        std::complex<double> sum;
        for (int step = 0; step < steps; ++step) {
          const auto prompt = std::polar(1.0, two_pi * cycles_per_interval * step / steps);
          guard.add_step(prompt, step, steps);
          sum += prompt;
        }
        guard.end_interval(sum);
      }
      EXPECT_EQ(guard.on_side_lobe(), std::abs(cycles_per_interval) > 1) << steps << " " << cycles_per_interval;
    }
  }
}

TEST(Tracker, LeavesASidePeakBeforeItMeasures) {
  for (const double start_chips : {-0.5, 0.5}) {
    Bench bench(4e6, {.signal = SignalId::gal_e1, .cn0_dbhz = 38, .delay_s = 1e-3, .doppler_hz = 1500}, {},
                start_chips);
    bench.run(2);
    ASSERT_FALSE(bench.output.points.empty());
    for (const TrackPoint& point : bench.output.points) {
      ASSERT_NEAR(bench.code_error_chips(point), 0, 0.05);
      ASSERT_NEAR(std::remainder(bench.phase_error_cycles(point), 1), 0, 0.1);
    }
  }
}

// The peaks are a third of a chip apart.
TEST(Tracker, HoldsAltbocOnItsMainPeak) {
  const TestSatellite satellite{
      .signal = SignalId::gal_e5, .cn0_dbhz = 45, .delay_s = 3e-4, .doppler_hz = -21'000, .doppler_rate_hz_per_s = 50};
  for (const double start_chips : {0.0, -0.34, 0.6}) {
    Bench bench(12.1e6, satellite, {}, start_chips);
    bench.run(1.6);
    ASSERT_FALSE(bench.output.points.empty()) << start_chips;
    EXPECT_NEAR(bench.output.points.back().cn0_dbhz, 42, 0.7);
    for (const TrackPoint& point : bench.output.points) {
      ASSERT_NEAR(bench.code_error_chips(point), 0, 0.005) << start_chips;
      ASSERT_NEAR(std::remainder(bench.phase_error_cycles(point), 1), 0, 0.04) << start_chips;
    }
  }
}

TEST(Tracker, FollowsTheWholeCbocOfAWideBand) {
  Bench bench(16e6, {.signal = SignalId::gal_e1, .cn0_dbhz = 48, .delay_s = 1e-3, .doppler_hz = 1500});
  bench.run(2);
  EXPECT_NEAR(bench.output.points.back().cn0_dbhz, 45 - 0.15, 0.3);
  EXPECT_NEAR(bench.code_error_chips(bench.output.points.back()), 0, 0.002);
}

TEST(PatternSync, WaitsWhileNoSymbolChanges) {
  PatternSync sync(Bits(20, 0));
  for (int period = 0; period < 1000; ++period) ASSERT_FALSE(sync.add(1 + 0.01 * std::sin(period), 1e-6));
}

}  // namespace
}  // namespace perigee::dsp
