#include "dsp/correlation/correlator.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "core/constants.hpp"
#include "dsp/correlation/kernel.hpp"
#include "dsp/decibel.hpp"
#include "tests/dsp/test_signal.hpp"

namespace perigee::dsp {
namespace {

using test::TestSatellite;
using test::TestSky;

/// Runs `check` once on each instruction set that this machine has.
template <class Check>
void on_every_target(Check check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

Oscillators oscillators_on(const TestSatellite& satellite, double rate_hz, int period) {
  const Signal& signal = signal_of(satellite.signal);
  const double speed = 1 + satellite.doppler_hz / signal.carrier_hz;
  const double start_s = satellite.delay_s + period * signal.period_s() / speed;
  return {.time = SampleTime() + start_s * rate_hz,
          .chips_per_sample = signal.chip_rate_hz * speed / rate_hz,
          .phase_cycles = satellite.phase_cycles(start_s),
          .cycles_per_sample = satellite.doppler_hz / rate_hz};
}

/// The correlator's definition, in floating point and sample by sample.
template <class Samples>
std::complex<double> reference_correlation(Samples sample_at, const Oscillators& at, double samples, const Bits& code,
                                           const std::vector<Subcarrier>& subcarriers, double offset_chips) {
  std::complex<double> sum;
  for (auto n = nearest_column_start(at.time); n < nearest_column_start(at.time + samples); ++n) {
    const double elapsed = SampleTime(n) - at.time;
    sum += std::complex<double>(sample_at(n)) *
           std::conj(test::waveform(code, subcarriers, elapsed * at.chips_per_sample + offset_chips)) *
           std::polar(1.0, -two_pi * (at.phase_cycles + elapsed * at.cycles_per_sample));
  }
  return sum;
}

struct Case {
  SignalId signal;
  double rate_hz;
  double doppler_hz;
};

class Correlator : public testing::TestWithParam<Case> {};

TEST_P(Correlator, AgreesWithTheScalarReferenceOnEveryTarget) {
  const auto [id, rate_hz, doppler_hz] = GetParam();
  const Signal& signal = signal_of(id);
  const TestSatellite satellite{.signal = id, .prn = 9, .cn0_dbhz = 62, .delay_s = 3.217e-4, .doppler_hz = doppler_hz};
  on_every_target([&, rate_hz = rate_hz] {
    Baseband baseband(rate_hz, rate_hz, 0.02);
    TestSky(rate_hz, {satellite}).feed(baseband, signal.period_s() + 0.001);
    const Replica replica(signal, signal.tracked(), satellite.prn, baseband);
    const Oscillators at = oscillators_on(satellite, rate_hz, 0);
    const double samples = signal.code_length / at.chips_per_sample;
    const std::array<Tap, 5> taps{
        {{&replica, 0}, {&replica, 0.125}, {&replica, -0.125}, {&replica, 0.7}, {&replica, -1}}};
    const auto reference = [&](double offset_chips) {
      return reference_correlation([&](auto n) { return baseband.level(n); }, at, samples,
                                   signal.tracked().primary_code(satellite.prn),
                                   subcarriers_within(signal, signal.tracked(), rate_hz), offset_chips);
    };
    const Correlations result = correlate(baseband, at, samples, taps);
    for (std::size_t tap = 0; tap < taps.size(); ++tap) {
      EXPECT_LT(std::abs(result.sums[tap] - reference(taps[tap].offset_chips)), 0.03 * std::abs(reference(0))) << tap;
    }
    EXPECT_NEAR(std::arg(result.sums[0] / reference(0)), 0, 0.01);
  });
}

INSTANTIATE_TEST_SUITE_P(, Correlator,
                         testing::Values(Case{SignalId::gps_l1ca, 4e6, 1234}, Case{SignalId::gps_l1ca, 2.5e6, -44'000},
                                         Case{SignalId::gps_l1ca, 53e6, 0}, Case{SignalId::gal_e1, 5e6, -3000},
                                         Case{SignalId::gal_e1, 4e6, 40'000}, Case{SignalId::gal_e1, 20e6, 2000},
                                         Case{SignalId::gps_l1c, 20e6, 2000}, Case{SignalId::bds_b1c, 20e6, -1000},
                                         Case{SignalId::gps_l5, 25e6, 3000}, Case{SignalId::gps_l1ca, 4e6, 8700}));

// Where signs come fast, a lane's columns no longer share their window, and a vector's span several loads.
TEST(Stretches, AreEachTheScalarReferenceAtEveryNumberOfSamplesToAChip) {
  const Signal& signal = signal_of(SignalId::gps_l1ca);
  const Bits code = signal.data.primary_code(9);
  for (const double rate_hz : {0.95e6, 1.1e6, 1.19e6, 1.7e6, 2.2e6, 2.3e6, 2.6e6, 4e6, 17e6}) {
    const TestSatellite satellite{.signal = signal.id, .prn = 9, .cn0_dbhz = 66, .delay_s = 3.2e-4, .doppler_hz = 5e3};
    Baseband baseband(rate_hz, rate_hz, 0.02);
    TestSky(rate_hz, {satellite}).feed(baseband, 0.015);
    const Replica replica(signal, signal.data, 9, baseband);
    const std::array<Tap, 3> taps{{{&replica, 0}, {&replica, 0.25}, {&replica, -1}}};
    const double samples = signal.code_length / oscillators_on(satellite, rate_hz, 0).chips_per_sample;
    std::array<std::array<std::complex<double>, taps.size()>, Correlations::max_stretches> references;
    for (std::size_t period = 0; period < references.size(); ++period) {
      std::ranges::transform(taps, references[period].begin(), [&](const Tap& tap) {
        return reference_correlation([&](auto n) { return baseband.level(n); },
                                     oscillators_on(satellite, rate_hz, static_cast<int>(period)), samples, code,
                                     signal.data.subcarriers, tap.offset_chips);
      });
    }
    on_every_target([&] {
      std::array<Correlations, Correlations::max_stretches> results;
      correlate(baseband, oscillators_on(satellite, rate_hz, 0), samples, taps, results);
      for (std::size_t period = 0; period < results.size(); ++period) {
        EXPECT_NEAR(static_cast<double>(results[period].samples), samples, Baseband::rows);
        for (std::size_t tap = 0; tap < taps.size(); ++tap) {
          EXPECT_LT(std::abs(results[period].sums[tap] - references[period][tap]),
                    0.04 * std::abs(references[period][0]))
              << rate_hz << " Hz, period " << period << ", tap " << tap;
        }
      }
    });
  }
}

TEST(LongCode, AgreesWithTheScalarReferenceOnEveryTarget) {
  const Signal& signal = signal_of(SignalId::gps_l2c);
  const Bits code = signal.pilot->primary_code(9);
  for (const double rate_hz : {1.1e6, 2.5e6, 9e6}) {
    // The code's first period and its last.
    for (const int period : {0, -1}) {
      const TestSatellite satellite{
          .signal = signal.id, .prn = 9, .cn0_dbhz = 62, .delay_s = 0.0213, .doppler_hz = -31'000};
      Baseband baseband(rate_hz, rate_hz, 0.05);
      TestSky(rate_hz, {satellite}).feed(baseband, 0.042);
      Oscillators at = oscillators_on(satellite, rate_hz, period);
      at.code_chips = period < 0 ? 74.0 * signal.code_length : 0;
      const double samples = signal.code_length / at.chips_per_sample;
      const auto reference = [&](double offset_chips) {
        return reference_correlation([&](auto n) { return baseband.level(n); }, at, samples, code,
                                     signal.pilot->subcarriers, at.code_chips + offset_chips);
      };
      const Replica replica(signal, *signal.pilot, 9, baseband);
      const std::array<Tap, 3> taps{{{&replica, 0}, {&replica, 0.25}, {&replica, -1}}};
      on_every_target([&] {
        const Correlations result = correlate(baseband, at, samples, taps);
        for (std::size_t tap = 0; tap < taps.size(); ++tap)
          EXPECT_LT(std::abs(result.sums[tap] - reference(taps[tap].offset_chips)), 0.03 * std::abs(reference(0)))
              << rate_hz;
      });
    }
  }
}

// With the sixteen levels, the carrier's steps and the edges' places all against floating point on the samples as they
// came.
TEST_P(Correlator, LosesUnderTwoTenthsOfADecibelOnEveryTarget) {
  const auto [id, rate_hz, doppler_hz] = GetParam();
  const Signal& signal = signal_of(id);
  const TestSatellite satellite{.signal = id, .prn = 9, .cn0_dbhz = to_db(rate_hz) - 16, .doppler_hz = doppler_hz};
  const double length_s = std::max(signal.period_s(), 2e5 / rate_hz);
  const auto input = TestSky(rate_hz, {satellite}).next(std::lround(length_s * rate_hz / 4096 + 1) * 4096);
  const Oscillators first = oscillators_on(satellite, rate_hz, 0);
  const double samples = signal.code_length / first.chips_per_sample;
  const auto periods = static_cast<int>(length_s / signal.period_s());
  const auto snr_db = [&](auto sample_at, auto prompt_at) {
    double noise = 0;
    double power = 0;
    for (std::size_t n = 0; n < input.size(); ++n) noise += std::norm(sample_at(n));
    for (int period = 0; period < periods; ++period)
      power += std::norm(prompt_at(oscillators_on(satellite, rate_hz, period)));
    return to_db(power / noise);
  };
  const auto raw = [&](auto n) { return input[n]; };
  const double reference_db = snr_db(raw, [&, rate_hz = rate_hz](const Oscillators& at) {
    return reference_correlation(raw, at, samples, signal.tracked().primary_code(9),
                                 subcarriers_within(signal, signal.tracked(), rate_hz), 0);
  });
  on_every_target([&, rate_hz = rate_hz] {
    Baseband baseband(rate_hz, rate_hz, 2 * length_s);
    Conditioner(rate_hz, 0).process(input, baseband);
    const Replica replica(signal, signal.tracked(), 9, baseband);
    const std::array<Tap, 1> prompt{{{&replica}}};
    const double loss_db =
        reference_db - snr_db([&](auto n) { return baseband.level(n); },
                              [&](const Oscillators& at) { return correlate(baseband, at, samples, prompt).sums[0]; });
    EXPECT_LT(loss_db, 0.2);
    EXPECT_GT(loss_db, 0);
  });
}

TEST(Baseband, StandsStillWhileItIsHeldAndKeepsItsHistoryAroundTheRing) {
  constexpr std::int64_t step_samples = 37 * Baseband::rows * 5;
  const auto value = [](std::int64_t component) {
    return static_cast<std::int8_t>(component * component % 251 % 16 - 8);
  };
  on_every_target([&] {
    Baseband baseband(1e6, 1e6, 0.04);
    std::vector<std::int8_t> pairs(2 * step_samples);
    for (std::int64_t end = 0; end < 200'000; end += step_samples) {
      for (std::int64_t i = 0; i < std::ssize(pairs); ++i) pairs[i] = value(2 * end + i);
      baseband.hold();
      baseband.append(pairs);
      ASSERT_EQ(baseband.end(), end);
      for (std::int64_t n = baseband.begin(); n < end; n += 97)
        ASSERT_EQ(baseband.level(n), std::complex<float>(2.0F * value(2 * n) + 1, 2.0F * value(2 * n + 1) + 1)) << n;
      baseband.release();
    }
    EXPECT_GE(baseband.end() - baseband.begin(), 40'000);
  });
}

TEST(Kernel, DoesNotOverflowAtFullScale) {
  Baseband baseband(4e6, 4e6, 0.04);
  baseband.append(std::vector<std::int8_t>(2 * Baseband::rows * KernelJob::max_columns, -8));
  const std::vector<std::uint32_t> plus(KernelJob::padding_words, 0);
  const std::vector<std::uint32_t> minus(KernelJob::padding_words, ~0U);
  const KernelJob job{.baseband = &baseband,
                      .piece_count = 1,
                      .piece_ends = {KernelJob::max_columns},
                      .sequence_count = 2,
                      .sequences = {{{.words = plus.data(), .wrap_at = 1, .window = 2},
                                     {.words = minus.data(), .wrap_at = 1, .window = 2}}},
                      .tap_count = 2,
                      .taps = {{{.sequence = 0}, {.sequence = 1}}},
                      .samples_per_sum = 2 * Baseband::rows,
                      .phase_cycles = 0.125};
  const double largest = 15 * std::sqrt(2.0) * Baseband::rows * KernelJob::max_columns;
  on_every_target([&] {
    KernelSums sums;
    run_kernel(job, sums);
    EXPECT_NEAR(sums[0][0][0], -largest, 0.002 * largest);
    EXPECT_NEAR(sums[0][1][0], largest, 0.002 * largest);
  });
}

/// The code phase at which early and late balance, on a smooth signal: chips averaged over one sample.
double balance_error_chips(double rate_hz, double delay_s) {
  const Signal& signal = signal_of(SignalId::gps_l1ca);
  const Bits code = signal.data.primary_code(3);
  std::vector<std::complex<float>> samples(12 * Conditioner::block_samples);
  for (std::size_t n = 0; n < samples.size(); ++n) {
    for (int part = 0; part < 64; ++part) {
      const double time_s = (static_cast<double>(n) + (part - 31.5) / 64) / rate_hz;
      samples[n] += std::complex<float>(test::waveform(code, {{}}, (time_s - delay_s) * signal.chip_rate_hz));
    }
  }
  Baseband baseband(rate_hz, rate_hz, 0.02);
  Conditioner(rate_hz, 0).process(samples, baseband);
  const Replica replica(signal, signal.data, 3, baseband);
  const std::array<Tap, 2> taps{
      {{&replica, replica.tap_spacing_chips() / 2}, {&replica, -replica.tap_spacing_chips() / 2}}};
  const auto imbalance = [&](double shift_chips) {
    Oscillators at = oscillators_on({.delay_s = delay_s}, rate_hz, 1);
    at.code_chips = shift_chips;
    const auto sums = correlate(baseband, at, rate_hz * signal.period_s(), taps).sums;
    return (sums[0] - sums[1]).real();
  };
  return 0.02 * (imbalance(-0.02) + imbalance(0.02)) / (imbalance(-0.02) - imbalance(0.02));
}

TEST(Replica, MovesSmoothlyWhenTheRateIsAMultipleOfTheChipRate) {
  for (const double fraction : {0.0, 0.2, 0.4, 0.6, 0.8}) {
    // A plainly sampled code would be off by up to 0.125 chip.
    EXPECT_NEAR(balance_error_chips(4.092e6, (100 + fraction) / 4.092e6), 0, 0.008) << fraction;
  }
}

double conditioned_snr_db(const std::vector<std::complex<float>>& input, const std::vector<std::complex<float>>& truth,
                          double carrier_hz) {
  Baseband baseband(4e6, 4e6, 0.1);
  Conditioner(4e6, carrier_hz).process(input, baseband);
  std::complex<double> cross;
  double output_power = 0;
  double truth_power = 0;
  for (std::int64_t n = 0; n < baseband.end(); ++n) {
    cross += baseband.level(n) * std::conj(truth[n]);
    output_power += std::norm(baseband.level(n));
    truth_power += std::norm(truth[n]);
  }
  return to_db(cross.real() * cross.real() / (output_power * truth_power));
}

TEST(Conditioner, LosesUnderATenthOfADecibelAtAnyScaleOffsetAndIf) {
  const auto noise = TestSky(4e6, {}).next(50 * Conditioner::block_samples);
  for (const auto& [scale, carrier_hz] : {std::pair{1.0, 0.0}, {1e-30, 1.234567e6}, {9000.0, -48'750.0}, {1e30, 0.0}}) {
    auto input = noise;
    for (std::size_t n = 0; n < input.size(); ++n) {
      const auto turn = std::polar(1.0, two_pi * carrier_hz * static_cast<double>(n) / 4e6);
      input[n] = scale * (std::complex<double>(noise[n]) * turn + std::complex{20.0, -3.0});
    }
    on_every_target([&, carrier_hz = carrier_hz] { EXPECT_GT(conditioned_snr_db(input, noise, carrier_hz), -0.1); });
  }
}

TEST(Conditioner, RecoversAtOnceFromAStretchOfZeros) {
  auto input = TestSky(4e6, {}).next(50 * Conditioner::block_samples);
  std::fill_n(input.begin() + 10 * Conditioner::block_samples, 10 * Conditioner::block_samples, 0);
  EXPECT_GT(conditioned_snr_db(input, input, 0), -0.15);
}

}  // namespace
}  // namespace perigee::dsp
