#include <gmock/gmock.h>

#include "core/constants.hpp"
#include "sdr/code_drift.hpp"
#include "sdr/dating.hpp"
#include "sdr/diagnosis/levels.hpp"
#include "sdr/front_end/coverage.hpp"
#include "sdr/observables/receiver_clock.hpp"
#include "sdr/search/doppler_windows.hpp"
#include "tests/support/warnings.hpp"

namespace perigee::sdr {
namespace {

using test::Warnings;
using testing::HasSubstr;
using testing::Optional;

TEST(Band, RealSamplesMayAliasTheCarrierIn) {
  EXPECT_EQ(bandwidth_around_hz({.rate_hz = 4e6, .center_hz = l1_carrier_hz - 5e5}, l1_carrier_hz), 3e6);
  EXPECT_EQ(bandwidth_around_hz({.rate_hz = 4e6, .center_hz = l1_carrier_hz - 3e6}, l1_carrier_hz), 0);
  EXPECT_EQ(bandwidth_around_hz({.rate_hz = 20e6, .center_hz = l1_carrier_hz - 16e6, .is_real = true}, l1_carrier_hz),
            8e6);
  EXPECT_EQ(bandwidth_around_hz({.rate_hz = 20e6, .center_hz = 1227.6e6, .is_real = true}, l1_carrier_hz), 0);
}

TEST(ReceiverClock, StaysNearGpsTimeWithoutJumpsWhileTheOscillatorWanders) {
  const GpsTime start = GpsTime::from_week(2300, 0);
  ReceiverClock clock({}, start);
  const auto oscillator_drift = [](double time_s) { return 20e-6 + 50e-9 * std::sin(time_s / 100); };
  clock.set({}, 0, oscillator_drift(0) / (1 + oscillator_drift(0)));
  dsp::StreamTime instant;
  for (int second = 1; second < 3000; ++second) {
    instant = instant + (1 + oscillator_drift(second - 0.5));
    const GpsTime reading = clock.time_at(instant);
    const double offset_s = (reading - (start + Seconds{second})).count();
    ASSERT_LT(std::abs(offset_s), 200e-9) << second;
    ASSERT_FALSE(clock.steer(instant, offset_s, (1 + oscillator_drift(second)) * (1 + clock.lead_rate()) - 1));
    ASSERT_NEAR((clock.time_at(instant) - reading).count(), 0, 1e-15);
    ASSERT_NEAR(clock.lead_s(instant), (reading - start).count() - instant.elapsed_s(), 1e-11);
  }
}

nav::Decoded gps_frame(int week) { return {.time_of_week_s = 6, .week = nav::BroadcastWeek{week % 1024, 1024, 0}}; }
nav::Decoded galileo_frame(int week) {
  return {.time_of_week_s = 7, .week = nav::BroadcastWeek{week - 1024, 4096, 1024}};
}

TEST(Dating, GalileoCorrectsAGuessBeforeAnythingIsWritten) {
  Warnings warnings;
  Dating dating(std::nullopt, warnings);
  dating.take(gps_frame(1900));
  EXPECT_EQ(dating.reference().week(), 2924);
  dating.take(galileo_frame(1900));
  dating.take(gps_frame(1900));
  dating.settle();
  EXPECT_EQ(dating.reference().week(), 1900);
  EXPECT_EQ(warnings.text, "");
}

TEST(Dating, ALateContradictionIsReported) {
  Warnings warnings;
  Dating dating(DateHint{GpsTime::from_week(2900, 0), DateSource::date_flag}, warnings);
  dating.settle();
  dating.take(galileo_frame(1900));
  EXPECT_THAT(warnings.text, HasSubstr("run again with --date"));
}

TEST(Dating, ARecordersUnsetClockIsNotBelieved) {
  Warnings warnings;
  Dating dating(DateHint{GpsTime::from_calendar({2000, 1, 1}), DateSource::metadata}, warnings);
  dating.take(gps_frame(2300));
  dating.settle();
  EXPECT_EQ(dating.reference().week(), 2300);
  EXPECT_THAT(warnings.text, HasSubstr("is a guess"));
}

TEST(CodeDrift, TellsATuningErrorFromAnInvertedSpectrum) {
  const auto verdict = [](double common_hz, double share_of_doppler) {
    std::vector<CodeDrift> drifts;
    for (const double hz : {-3000.0, -500.0, 1200.0, 2500.0})
      drifts.push_back({hz, common_hz + share_of_doppler * hz + std::sin(hz), 2});
    return judge_code_drift(drifts);
  };
  EXPECT_FALSE(verdict(0, 0).significant);
  EXPECT_TRUE(verdict(40, 0).significant);
  EXPECT_FALSE(verdict(40, 0).inverted_spectrum);
  EXPECT_TRUE(verdict(40, 2).inverted_spectrum);
}

TEST(DopplerWindows, NarrowAsSatellitesAreFound) {
  const dsp::Signal& gps = dsp::signal_of(SignalId::gps_l1ca);
  EXPECT_NEAR(DopplerWindows(Dynamics::stationary, {}, {}).blind(gps).high_hz, 31'508 + 4887, 2);
  EXPECT_GT(DopplerWindows(Dynamics::orbit, {}, {}).blind(gps).high_hz, 31'508 + 45'000);

  std::vector<dsp::Detection> found{{.signal = gps.id, .doppler_hz = 17'000}, {.signal = gps.id, .doppler_hz = 23'000}};
  const dsp::DopplerWindow window = DopplerWindows(Dynamics::stationary, found, {}).blind(gps);
  EXPECT_NEAR(window.low_hz, 23'000 - 2 * 4887, 2);
  EXPECT_NEAR(window.high_hz, 17'000 + 2 * 4887, 2);
  found[0].doppler_hz = -17'000;
  EXPECT_TRUE(DopplerWindows(Dynamics::vehicle, found, {}).too_fast());
}

TEST(Levels, ClippingAndTheWrongSignTypeAreToldApart) {
  const auto complaint = [](std::vector<std::complex<float>> samples) {
    return check_levels(samples, {.format = "ci8", .bits = 8, .full_scale = std::pair{-128.0F, 127.0F}});
  };
  EXPECT_EQ(complaint({10, -30, 50, -5}), std::nullopt);
  EXPECT_THAT(complaint({127, -128, 50, -5}), Optional(HasSubstr("clipped")));
  EXPECT_THAT(complaint({-118, 98, -78, 123}), Optional(HasSubstr("unsigned")));
}

}  // namespace
}  // namespace perigee::sdr
