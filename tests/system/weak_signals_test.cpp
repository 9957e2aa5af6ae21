// The whole receiver under fades and blockages, with a TCXO.

#include "tests/system/closed_loop.hpp"

namespace perigee::test {
namespace {

class WeakSignals : public ClosedLoop {
 protected:
  WeakSignals() {
    scenario = sim::parse_scenario(
        ground_scenario(20.2, "rate_hz = 2.6e6\nformat = 'ci4'\n[receiver.oscillator]\ntype = 'tcxo'\noffset_ppm = 3"),
        "test");
  }

  /// The blockage ends half a second before an epoch.
  void expect_back_by_the_next_epoch(const std::vector<SatelliteId>& blocked) {
    scenario.bands[0].fades = {{.satellites = blocked, .start_s = 9.5, .duration_s = 10}};
    receive();
    expect_consistent_between_satellites();
    EXPECT_EQ(summary.losses.count, 0);
    for (const auto& [signal, record] : summary.satellites) EXPECT_EQ(record.acquisitions, 1);
    for (const auto& [satellite, series] : errors) {
      if (!blocked.empty() && std::ranges::count(blocked, satellite) == 0) continue;
      SCOPED_TRACE(to_string(satellite));
      EXPECT_EQ(series.back().elapsed_s, 20);
      EXPECT_EQ(series.at(series.size() - 2).elapsed_s, 9);
      EXPECT_EQ(series.back().lock_lost, satellite.system == System::galileo) << "C/A's phase waits for a preamble";
    }
  }

  [[nodiscard]] std::vector<SatelliteId> all_but(std::ptrdiff_t count) {
    std::vector<SatelliteId> rest;
    for (const auto& one : sim::Truth(scenario, quiet).in_view(scenario.start)) rest.push_back(one.satellite);
    rest.erase(rest.begin(), rest.begin() + count);
    return rest;
  }

  void expect_silence_from_all_but(std::ptrdiff_t count) {
    const std::vector<SatelliteId> blocked = all_but(count);
    scenario.bands[0].fades = {{.satellites = blocked, .start_s = 8.5, .duration_s = 20}};
    receive();
    for (const SatelliteId satellite : blocked)
      EXPECT_EQ(errors.at(satellite).back().elapsed_s, 8) << to_string(satellite);
  }
};

TEST_F(WeakSignals, BlockedSatellitesAreBackWithinHalfASecond) {
  const auto in_view = sim::Truth(scenario, quiet).in_view(scenario.start);
  expect_back_by_the_next_epoch({in_view.at(1).satellite, in_view.back().satellite});
}

TEST_F(WeakSignals, SoIsTheWholeSkyInOrbit) {
  scenario.receiver = sim::Orbit{.height_m = 400e3, .inclination_rad = 1.5};
  settings.search.dynamics = sdr::Dynamics::orbit;
  expect_back_by_the_next_epoch({});
}

// Every 1 kHz the tone meets a line of C/A's spectrum, and passes for a signal of about 20 dB-Hz.
TEST_F(WeakSignals, ABlockedSatelliteIsNotFoundInATone) {
  scenario = sim::parse_scenario(
      ground_scenario(20.2,
                      "rate_hz = 2.6e6\nformat = 'ci4'\n[[interference]]\nfrequency_hz = 1575.4713e6\npower_dbhz = 52"),
      "test");
  expect_silence_from_all_but(1);
}

TEST_F(WeakSignals, NorInTheCrossCorrelationOfStrongOnes) {
  scenario.cn0_dbhz = 53;
  expect_silence_from_all_but(4);
}

// The faded ones then lie far enough under the others to be their cross-correlations.
TEST_F(WeakSignals, AFastFadeIsNoLossOfSamplesAndNoReasonToDoubtAnOrbit) {
  scenario.duration_s = 40;
  scenario.cn0_dbhz = 48;
  const std::vector<SatelliteId> faded = all_but(1);
  scenario.bands[0].fades = {{.satellites = faded, .start_s = 4, .loss_db = 22.5, .ramp_s = 5}};
  receive();
  EXPECT_EQ(summary.losses.count, 0);
  for (const SatelliteId satellite : faded) EXPECT_GE(errors.at(satellite).size(), 36) << to_string(satellite);
}

// The pilot of E1 is then at 23.6 dB-Hz.
TEST_F(WeakSignals, PhasesHoldAt27DbHz) {
  scenario.bands[0].fades = {{.start_s = 4, .loss_db = scenario.cn0_dbhz - 27, .ramp_s = 6}};
  receive();
  const std::vector<Error>& reference = errors.begin()->second;
  for (const auto& [satellite, series] : errors) {
    SCOPED_TRACE(to_string(satellite));
    ASSERT_GE(series.size(), 18);
    EXPECT_EQ(std::ranges::count(series, true, &Error::lock_lost), 0);
    const auto phase_cycles = [&](std::size_t age) {
      return series[series.size() - age].phase_cycles.value() - reference[reference.size() - age].phase_cycles.value();
    };
    for (std::size_t age = 1; age < 12; ++age) EXPECT_NEAR(phase_cycles(age), std::round(phase_cycles(12)), 0.2);
  }
}

}  // namespace
}  // namespace perigee::test
