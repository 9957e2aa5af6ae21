#include <gmock/gmock.h>
#include <hwy/targets.h>
#include <oneapi/tbb/task_arena.h>

#include <map>

#include "core/error.hpp"
#include "dsp/fec/galileo_page.hpp"
#include "dsp/sample_packing.hpp"
#include "dsp/signal_table.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "sim/synthesis/synthesiser.hpp"

namespace perigee::sim {
namespace {

using Samples = std::vector<std::complex<float>>;

Reporter quiet;

dsp::SampleFormat named(const char* name) { return dsp::parse_sample_format(name).value_or(dsp::SampleFormat{}); }

/// The satellite with the greatest Doppler among those that stay in view, without noise, from orbit and with a poor
/// oscillator. A week ends 12 s after the start.
Scenario one_satellite(SignalId signal, double duration_s) {
  Scenario scenario{.start = GpsTime::from_week(2300, -12.25),
                    .duration_s = duration_s,
                    .signals = {signal},
                    .receiver = Orbit{.height_m = 300e3, .inclination_rad = 1.7},
                    .elevation_mask_rad = 0.2,
                    .oscillator_offset_ppm = 20,
                    .bands = {{.rate_hz = 3.1e6, .center_hz = 1575.3e6, .format = named("cf32_le"), .noise = false}}};
  const Truth truth(scenario, quiet);
  const auto doppler = [&](Transmission link) { return std::abs(truth.doppler_hz(link, scenario.start)); };
  scenario.satellites = {std::ranges::max(truth.in_view(scenario.start), {}, doppler).satellite};
  scenario.elevation_mask_rad = 0;
  return scenario;
}

/// Every `stride`th sample.
Samples samples_of(const Scenario& scenario, std::size_t stride = 1) {
  const dsp::Unpacker unpacker(scenario.bands[0].format);
  Samples kept;
  Samples block;
  std::size_t next = 0;
  const auto keep = [&](std::size_t, std::span<const std::uint8_t> bytes) {
    block.resize(8 * bytes.size() / scenario.bands[0].format.sample_bits());
    unpacker.unpack(bytes, block);
    for (; next < block.size(); next += stride) kept.push_back(block[next]);
    next -= block.size();
  };
  synthesise_samples(Truth(scenario, quiet), keep, quiet);
  return kept;
}

struct Comparison {
  /// Relative to the signal's amplitude, so also the phase error in radians.
  double worst_error = 0;
  /// By their number since the origin of GPS time.
  std::map<std::int64_t, std::uint8_t> symbols;
  int contradictions = 0;
};

/// Compares samples with the signal as the interface documents write it, one at a time and straight from the truth.
Comparison compare_with_definition(const Scenario& scenario, std::size_t stride) {
  const Truth truth(scenario, quiet);
  const Transmission link = truth.transmissions().at(0);
  const dsp::Signal& signal = dsp::signal_of(link.signal);
  const Bits data_code = signal.data.primary_code(link.satellite.number);
  const Bits secondary_code = signal.tracked().secondary_chips(link.satellite.number);
  const Bits pilot_code = signal.tracked().primary_code(link.satellite.number);
  const double amplitude = std::sqrt(2 * std::pow(10, scenario.cn0_dbhz / 10) / scenario.bands[0].rate_hz);
  const long double speed = 1 + scenario.oscillator_offset_ppm * 1e-6L;
  const Samples samples = samples_of(scenario, stride);

  Comparison result;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const long double t = k * stride / (scenario.bands[0].rate_hz * speed);
    const GpsTime time = scenario.start + Seconds{static_cast<double>(t)};
    const Arrival arrival = truth.arrival(link, time);
    const long double cycles = (l1_carrier_hz - scenario.bands[0].center_hz * speed) * t - arrival.phase_cycles;
    const auto carrier = std::polar(1.0, two_pi * static_cast<double>(cycles - std::floor(cycles)));

    const GpsTime sent = time - Seconds{arrival.pseudorange_m / speed_of_light_mps};
    const double twelfths = sent.fraction_s() * 1.023e6 * 12;
    if (std::abs(twelfths - std::round(twelfths)) < 1e-5) continue;  // within 0.25 mm of an edge
    const auto twelfth = static_cast<std::int64_t>(twelfths);
    const std::size_t chip = twelfth / 12 % data_code.size();
    double data = sign_of_bit(data_code[chip]);
    double pilot = 0;
    if (link.signal == SignalId::gal_e1) {
      const double a = std::sqrt(10.0 / 22) * (twelfth % 12 < 6 ? 1 : -1);
      const double b = std::sqrt(1.0 / 22) * (twelfth % 2 == 0 ? 1 : -1);
      data *= a + b;
      pilot = -sign_of_bit(pilot_code[chip] ^ secondary_code[twelfth / 12 / 4092 % 25]) * (a - b);
    }
    const auto without_pilot = std::complex<double>(samples[k]) * std::conj(carrier) / amplitude - pilot;
    const std::uint8_t symbol = without_pilot.real() * data < 0;
    result.worst_error = std::max(result.worst_error, std::abs(without_pilot - sign_of_bit(symbol) * data));
    const auto per_second = std::llround(1 / signal.symbol_s());
    const auto index = sent.whole_seconds() * per_second + twelfth * per_second / (12 * 1'023'000);
    result.contradictions += result.symbols.emplace(index, symbol).first->second != symbol;
  }
  return result;
}

/// 0.01 mm of carrier phase.
constexpr double allowed_error = two_pi * 1e-5 * l1_carrier_hz / speed_of_light_mps;

TEST(Synthesis, SamplesFollowTheDefinitionOnEveryInstructionSet) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const dsp::Signal* signal : dsp::end_to_end_signals()) {
      const Comparison comparison = compare_with_definition(one_satellite(signal->id, 0.1), 13);
      EXPECT_LT(comparison.worst_error, allowed_error) << signal->name << ' ' << hwy::TargetName(target);
      EXPECT_EQ(comparison.contradictions, 0);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

std::optional<nav::CheckedFrame> check_frame(MessageId message, const Bits& symbols) {
  if (message == MessageId::lnav) return nav::check_lnav_subframe(symbols);
  std::vector<float> soft;
  for (const auto symbol : symbols) soft.push_back(static_cast<float>(sign_of_bit(symbol)));
  return nav::check_inav_page(dsp::decode_page(dsp::inav_coding, std::span(soft).first(250)),
                              dsp::decode_page(dsp::inav_coding, std::span(soft).last(250)));
}

TEST(Synthesis, MessagesGiveTheTrueTimeAndEphemerisAcrossTheEndOfAWeek) {
  for (const dsp::Signal* row : dsp::end_to_end_signals()) {
    const dsp::Signal& signal = *row;
    SCOPED_TRACE(signal.name);
    const Scenario scenario = one_satellite(signal.id, 32);
    const Comparison comparison = compare_with_definition(scenario, 4001);
    EXPECT_LT(comparison.worst_error, allowed_error);
    EXPECT_EQ(comparison.contradictions, 0);

    const bool is_lnav = signal.message == MessageId::lnav;
    const int frame_s = is_lnav ? 6 : 2;
    const auto per_second = std::llround(1 / signal.symbol_s());
    const auto decoder = nav::make_decoder(signal.message, scenario.satellites[0]);
    std::optional<nav::Ephemeris> decoded;
    for (int second = is_lnav ? -12 : -11; second + frame_s < 19; second += frame_s) {
      const GpsTime start = GpsTime::from_week(2300, second);
      Bits symbols;
      for (int i = 0; i < frame_s * per_second; ++i)
        symbols.push_back(comparison.symbols.at(start.whole_seconds() * per_second + i));
      const auto frame = check_frame(signal.message, symbols);
      if (!frame) FAIL() << "no frame at " << second;
      EXPECT_FALSE(frame->inverted);
      const nav::Decoded told = decoder->decode(*frame, scenario.start);
      EXPECT_EQ(told.time_of_week_s.value_or(start.seconds_of_week()), start.seconds_of_week());
      if (told.ephemeris) decoded = told.ephemeris;
    }
    if (!decoded) FAIL() << "no ephemeris";
    decoded->transmitted = scenario.start;
    EXPECT_EQ(*decoded, Truth(scenario, quiet).broadcast().ephemerides(scenario.satellites[0]).front());
  }
}

/// Correlates with the same signal made without noise.
double measured_cn0_dbhz(Scenario scenario, const char* format) {
  scenario.bands[0].format = named(format[0] == 'r' ? "rf32_le" : "cf32_le");
  const Samples replica = samples_of(scenario);
  scenario.bands[0].format = named(format);
  scenario.bands[0].noise = true;
  const Samples samples = samples_of(scenario);
  double cross = 0;
  double replica_energy = 0;
  double energy = 0;
  for (std::size_t n = 0; n < samples.size(); ++n) {
    cross += samples[n].real() * replica[n].real() + samples[n].imag() * replica[n].imag();
    replica_energy += std::norm(replica[n]);
    energy += std::norm(samples[n]);
  }
  const double signal_energy = cross * cross / replica_energy;
  const double bandwidth_hz = scenario.bands[0].rate_hz / (scenario.bands[0].format.is_real ? 2 : 1);
  return 10 * std::log10(signal_energy / (energy - signal_energy) * bandwidth_hz);
}

TEST(Synthesis, CarrierToNoiseIsAsAskedLessTheQuantisersKnownLoss) {
  Scenario scenario = one_satellite(SignalId::gal_e1, 0.4);
  scenario.cn0_dbhz = 50;  // the estimate then scatters by 0.03 dB
  scenario.bands[0].rate_hz = 8e6;
  scenario.bands[0].center_hz = l1_carrier_hz - 2e6;
  // 2 / pi for one bit, and Max's (1960) least distortions, 0.1188 and 0.0115, for two and four.
  for (const auto& [format, loss_db] : {std::pair{"cf32_le", 0.0},
                                        {"ci16_le", 0.0},
                                        {"cu8", 0.0},
                                        {"ci4", 0.05},
                                        {"ci2", 0.55},
                                        {"ci1", 1.96},
                                        {"rf32_le", 0.0},
                                        {"ri2", 0.55}}) {
    EXPECT_NEAR(measured_cn0_dbhz(scenario, format), 50 - loss_db, 0.1) << format;
  }
}

TEST(Synthesis, NoiseIsWhiteAndGaussian) {
  Scenario scenario = one_satellite(SignalId::gps_l1ca, 1);
  scenario.elevation_mask_rad = pi / 2;
  scenario.bands[0].noise = true;
  const Samples noise = samples_of(scenario);
  const auto count = static_cast<double>(noise.size());
  for (const double edge : {-4.0, -2.0, -0.5, 0.0, 1.0, 3.0}) {
    const double expected = count * std::erfc(-edge / std::sqrt(2)) / 2;
    const double sigma = std::sqrt(expected * (1 - expected / count));
    EXPECT_NEAR(static_cast<double>(std::ranges::count_if(noise, [&](auto x) { return x.real() < edge; })), expected,
                4 * sigma)
        << edge;
    EXPECT_NEAR(static_cast<double>(std::ranges::count_if(noise, [&](auto x) { return x.imag() < edge; })), expected,
                4 * sigma)
        << edge;
  }
  // The lags at which lanes, tiles and blocks would repeat each other.
  for (const std::size_t lag : {1, 2, 8, 16, 2048, 262'144}) {
    std::complex<double> sum = 0;
    for (std::size_t n = lag; n < noise.size(); ++n) sum += noise[n] * std::conj(noise[n - lag]);
    EXPECT_LT(std::abs(sum), 4 * std::sqrt(2 * count)) << lag;
  }
}

TEST(Synthesis, TheSeedDecidesTheBytesAndTheThreadsDoNot) {
  Scenario scenario = one_satellite(SignalId::gal_e1, 0.4001);
  scenario.satellites.clear();
  scenario.bands[0].noise = true;
  const auto with_threads = [&](int threads) {
    return tbb::task_arena(threads).execute([&] { return samples_of(scenario); });
  };
  const Samples alone = with_threads(1);
  EXPECT_EQ(alone.size(), sample_count(scenario));
  EXPECT_TRUE(with_threads(2) == alone);
  scenario.seed = 2;
  EXPECT_FALSE(with_threads(2) == alone);
}

TEST(Synthesis, ASatelliteIsHeardOnlyAboveTheMask) {
  Scenario scenario = one_satellite(SignalId::gps_l1ca, 2);
  const Truth truth(scenario, quiet);
  const auto elevation_rad = [&](double elapsed_s) {
    return truth.arrival(truth.transmissions()[0], scenario.start + Seconds{elapsed_s}).look.elevation_rad;
  };
  scenario.elevation_mask_rad = elevation_rad(1);
  const bool sets = elevation_rad(2) < elevation_rad(0);
  const Samples each_tenth_second = samples_of(scenario, 310'000);
  for (const int tenth : {0, 9, 11, 19}) EXPECT_EQ(each_tenth_second.at(tenth) != 0.0F, (tenth < 10) == sets) << tenth;
}

TEST(Synthesis, AFaultOfTheSinkEndsTheRun) {
  const Truth truth(one_satellite(SignalId::gps_l1ca, 1000), quiet);
  EXPECT_THROW(synthesise_samples(
                   truth, [](auto, auto) { throw DataError("disk full"); }, quiet),
               DataError);
}

}  // namespace
}  // namespace perigee::sim
