#include "dsp/correlation/tuner.hpp"

#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "dsp/decibel.hpp"
#include "dsp/sample_time.hpp"

namespace perigee::dsp {
namespace {

/// What comes out over what went in at the same instant, for a tone this far from the carrier, in output rates.
std::complex<double> response(int factor, double offset) {
  constexpr double carrier = 0.31;
  const auto tone = [&](std::size_t sample) {
    return std::polar(1.0, two_pi * (carrier + offset / factor) * static_cast<double>(sample));
  };
  std::vector<std::complex<float>> input(20000);
  for (std::size_t i = 0; i < input.size(); ++i) input[i] = tone(i);

  Decimator decimator(factor, carrier);
  std::vector<std::complex<float>> output;
  Channeliser channeliser;
  for (std::size_t first = 0; first < input.size(); first += 4000) {
    for (const Spectrum& spectrum :
         channeliser.process(std::span(input).subspan(first, 4000), first + 4000 == input.size()))
      decimator.process(spectrum, output);
  }
  EXPECT_EQ(output.size(), input.size() / factor);
  const std::size_t at_a_seam = 7168 / factor;
  return std::complex<double>(output.at(at_a_seam)) / tone(at_a_seam * factor);
}

TEST(Decimator, PassesItsBandWithoutDelayAndStopsWhatWouldAliasIntoIt) {
  for (const int factor : {4, 8, 16}) {
    for (const double offset : {0.0, -0.2, 0.41}) EXPECT_LT(std::abs(response(factor, offset) - 1.0), 0.01) << offset;
    for (const double offset : {0.52, -0.8, 1.0, 1.4})
      EXPECT_LT(to_db(std::norm(response(factor, offset))), -40) << offset;
  }
}

TEST(Tuning, NarrowsOnlyWhatIsFarWiderThanItsSignal) {
  const auto decimation = [](double rate_hz, SignalId id) {
    return Tuning{rate_hz, 0, rate_hz}.narrowed_for(signal_of(id)).decimation;
  };
  EXPECT_EQ(decimation(24e6, SignalId::gps_l1ca), 1);
  EXPECT_EQ(decimation(70e6, SignalId::gps_l1ca), 8);
  EXPECT_EQ(decimation(70e6, SignalId::gal_e1), 4);
  EXPECT_EQ(decimation(70e6, SignalId::gps_l5), 1);
  EXPECT_EQ(decimation(21e6, SignalId::glo_l1of), 4);
  const Tuning wide{70e6, 0, 70e6};
  EXPECT_EQ(wide.narrowed_for(signal_of(SignalId::gps_l1ca), Discriminator::double_delta).decimation, 1);
}

TEST(StreamTime, KeepsMicrometresBetweenRatesAfterAMonth) {
  constexpr double rate_hz = 100e6 / 3;
  const SampleTime place = SampleTime(90'000'000'000'000) + 0.25;
  const StreamTime time(place, rate_hz);
  EXPECT_NEAR(time.place(rate_hz) - place, 0, 1e-7);
  EXPECT_NEAR(time.place(2 * rate_hz) - SampleTime(180'000'000'000'000), 0.5, 2e-7);
}

}  // namespace
}  // namespace perigee::dsp
