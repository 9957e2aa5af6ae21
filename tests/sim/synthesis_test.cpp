#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <numbers>
#include <numeric>

#include "dsp/codes/gps.hpp"
#include "dsp/fft.hpp"
#include "sim/synthesis/symbol_stream.hpp"
#include "tests/sim/synthesis_support.hpp"

namespace perigee::sim {
namespace {

using Complex = std::complex<double>;
using enum SignalId;
using std::numbers::sqrt2;
constexpr Complex j{0, 1};

/// Counts twelfths of a chip from the whole second. Empty within 0.25 mm of an edge.
std::optional<std::int64_t> twelfth_at(GpsTime sent, double chip_rate_hz) {
  const double twelfths = sent.fraction_s() * chip_rate_hz * 12;
  if (std::abs(twelfths - std::round(twelfths)) < 0.25e-3 / speed_of_light_mps * chip_rate_hz * 12) return std::nullopt;
  return static_cast<std::int64_t>(twelfths);
}

/// One row of one satellite as the interface documents write it, straight from the truth. Only its codes and rates
/// come from the signal table.
class Definition {
 public:
  struct Signs {
    double data;
    double pilot;
    std::int64_t twelfth;
  };

  Definition(const Truth& truth, Transmission link)
      : truth_(truth),
        link_(link),
        row_(dsp::signal_of(link.signal, link.prn)),
        is_l2c_(link.signal == gps_l2c || link.signal == qzs_l2c),
        symbols_(row_, link.satellite, truth.broadcast()),
        data_(is_l2c_ ? dsp::gps_l2cm_code(link.prn) : row_.data.primary_code(link.prn)),
        pilot_(is_l2c_ ? dsp::gps_l2cl_code(link.prn) : row_.tracked().primary_code(link.prn)),
        data_secondary_(row_.data.secondary_chips(link.prn)),
        pilot_secondary_(row_.tracked().secondary_chips(link.prn)) {}

  std::optional<Signs> signs_at(GpsTime time) {
    const GpsTime sent = time - Seconds{truth_.arrival(link_, time).pseudorange_m / speed_of_light_mps};
    const auto twelfth = twelfth_at(sent, row_.chip_rate_hz);
    if (!twelfth) return std::nullopt;
    const std::int64_t own_s = (sent.whole_seconds() - (row_.system == System::beidou ? 14 : 0)) % seconds_per_week;
    const std::int64_t chip = own_s * std::llround(row_.chip_rate_hz) + *twelfth / 12;
    const auto sign = [&](const Bits& primary, const Bits& secondary) {
      const int bit = secondary.empty() ? 0 : secondary[chip / row_.code_length % std::ssize(secondary)];
      return sign_of_bit(primary[chip / (is_l2c_ ? 2 : 1) % std::ssize(primary)]) * (1.0 - 2 * bit);
    };
    const std::int64_t symbol = sent.whole_seconds() * std::llround(1 / row_.symbol_s()) +
                                *twelfth / 12 / row_.code_length / row_.periods_per_symbol;
    return Signs{sign(data_, data_secondary_) * sign_of_bit(symbols_.at(symbol)), sign(pilot_, pilot_secondary_),
                 *twelfth};
  }

  std::optional<Complex> at(GpsTime time) {
    const auto signs = signs_at(time);
    if (!signs) return std::nullopt;
    const auto [d, p, twelfth] = *signs;
    const double sa = twelfth % 12 < 6 ? 1 : -1;
    const double sb = twelfth % 2 == 0 ? 1 : -1;
    const double alpha = std::sqrt(10.0 / 11);
    const double beta = std::sqrt(1.0 / 11);
    const std::int64_t place = twelfth / 12 % 33;
    const double tmboc = place == 0 || place == 4 || place == 6 || place == 29 ? sb : sa;
    switch (link_.signal) {
      case gps_l1c:
      case qzs_l1c: return j * (d * sa / 2 + std::sqrt(0.75) * p * tmboc);
      case gps_l2c: return -j * (twelfth / 12 % 2 == 0 ? d : p);
      case qzs_l2c: return twelfth / 12 % 2 == 0 ? d : p;
      case gps_l5:
      case qzs_l5: return (d - j * p) / sqrt2;
      case gal_e1: return (d * (alpha * sa + beta * sb) - p * (alpha * sa - beta * sb)) / sqrt2;
      case gal_e6: return (d - p) / sqrt2;
      case bds_b1c: return d * sa / 2 + beta * p * sb + j * std::sqrt(29.0 / 44) * p * sa;
      case gal_e5a:
      case gal_e5b:
      case glo_l3oc:
      case bds_b2a: return (d + j * p) / sqrt2;
      default: return d;
    }
  }

 private:
  const Truth& truth_;
  Transmission link_;
  const dsp::Signal& row_;
  bool is_l2c_;
  SymbolStream symbols_;
  Bits data_, pilot_, data_secondary_, pilot_secondary_;
};

/// Of unit power, by the formula of Galileo's interface document.
Complex altboc(const Definition::Signs& a, const Definition::Signs& b, std::int64_t slot) {
  const double high = (sqrt2 + 1) / 2;
  const double low = (sqrt2 - 1) / 2;
  const std::array single{high, 0.5, -0.5, -high, -high, -0.5, 0.5, high};
  const std::array product{-low, 0.5, -0.5, low, low, -0.5, 0.5, -low};
  const Complex s(single[slot % 8], single[(slot + 6) % 8]);
  const Complex p(product[slot % 8], product[(slot + 6) % 8]);
  return (Complex(a.data, a.pilot) * conj(s) + Complex(b.data, b.pilot) * s +
          b.data * b.pilot * Complex(a.pilot, a.data) * conj(p) + a.data * a.pilot * Complex(b.pilot, b.data) * p) /
         (2 * sqrt2);
}

/// Each of AltBOC's sidebands has this share of its power about its own carrier.
const double sideband_share = 0.4268 * std::pow(std::sin(pi / 8) / (pi / 8), 2);

/// The greatest error of a band that holds one signal, as that of the carrier phase which would cause it.
double worst_error_m(const Scenario& scenario, std::size_t stride, std::size_t band_number = 0) {
  const Truth truth = truth_of(scenario);
  const SampleSettings& band = scenario.bands[band_number];
  const Transmission link = truth.transmissions().at(band_number);
  const dsp::Signal& row = dsp::signal_of(link.signal, link.prn);
  const bool is_altboc = link.signal == gal_e5;
  Definition first(truth, {is_altboc ? gal_e5a : link.signal, link.satellite, link.prn});
  Definition second(truth, {is_altboc ? gal_e5b : link.signal, link.satellite, link.prn});
  const auto defined_at = [&](GpsTime time, const Arrival& arrival) -> std::optional<Complex> {
    if (!is_altboc) return first.at(time);
    const auto a = first.signs_at(time);
    const auto b = second.signs_at(time);
    const auto slot = twelfth_at(time - Seconds{arrival.pseudorange_m / speed_of_light_mps}, row.chip_rate_hz);
    return a && b && slot ? std::optional(altboc(*a, *b, *slot) / std::sqrt(sideband_share)) : std::nullopt;
  };

  const Samples samples = samples_of(scenario, stride, band_number);
  std::size_t compared = 0;
  double worst = 0;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    const long double reading_s = static_cast<long double>(k * stride) / band.rate_hz;
    const double wander_s = truth.clock_wander_s(scenario.start + Seconds{static_cast<double>(reading_s) / 1.00002});
    const long double t = (reading_s - wander_s) / (1 + scenario.oscillator_offset_ppm * 1e-6L);
    const GpsTime time = scenario.start + Seconds{static_cast<double>(t)};
    const Arrival arrival = truth.arrival(link, time);
    const auto defined = defined_at(time, arrival);
    if (!defined) continue;
    const long double cycles = row.carrier_hz * t - band.center_hz * reading_s - arrival.phase_cycles;
    const Complex carrier = std::polar(std::sqrt(2 * std::pow(10, arrival.cn0_dbhz / 10) / band.rate_hz),
                                       two_pi * static_cast<double>(cycles - std::floor(cycles)));
    worst = std::max(worst, std::abs(Complex(samples[k]) / carrier - *defined));
    ++compared;
  }
  EXPECT_GT(compared, 0.99 * static_cast<double>(samples.size()));
  return worst / two_pi * speed_of_light_mps / row.carrier_hz;
}

constexpr double allowed_error_m = 1e-5;

TEST(Synthesis, EveryRowFollowsItsDefinitionOnEveryInstructionSet) {
  for (const dsp::Signal& row : dsp::signal_table()) {
    // The lowest rate has more than a chip in a sample.
    for (const double rate_hz :
         {std::max(row.min_bandwidth_hz, 1e6) * 1.005 + 0.01e6, 3.1e6 + 1.3 * row.min_bandwidth_hz}) {
      Scenario scenario = one_satellite(row.id, 0.11, rate_hz);
      scenario.bands[0].center_hz += 0.015e6;
      for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        EXPECT_LT(worst_error_m(scenario, static_cast<std::size_t>(rate_hz / 5e3) | 1), allowed_error_m)
            << row.name << " at " << rate_hz << " on " << hwy::TargetName(target);
        scenario.duration_s = 0.01;  // only the fastest needs to pass from one leg to the next
      }
      hwy::SetSupportedTargetsForTest(0);
    }
  }
}

TEST(Synthesis, AGeostationaryBeidouSatelliteSendsD2WithoutASecondaryCode) {
  Scenario scenario = one_satellite(bds_b1i, 0.1);
  scenario.satellites = {{System::beidou, 3}};
  EXPECT_LT(worst_error_m(scenario, 101), allowed_error_m);
}

TEST(Synthesis, LongCodesAndMessagesKeepTheirSystemsTimeAcrossTheEndOfAWeek) {
  for (const SignalId signal : {gps_l1c, gps_l2c, bds_b1c})
    EXPECT_LT(worst_error_m(one_satellite(signal, 28, 2.5e6), 20'011), allowed_error_m) << dsp::signal_of(signal).name;
}

TEST(Synthesis, BandsShareOneTimeAxisAndOneNoisyOscillator) {
  Scenario scenario = one_satellite(gps_l1ca, 2);
  scenario.signals.push_back(gps_l5);
  scenario.bands.push_back({.rate_hz = 12.3e6, .center_hz = 1177e6, .format = format_named("cf32_le"), .noise = false});
  scenario.errors.receiver_clock = 1;
  scenario.oscillator.stability = {2e-11, 5e-11, 1e-11};
  ASSERT_GT(std::abs(truth_of(scenario).clock_wander_s(scenario.end())) * speed_of_light_mps, 100 * allowed_error_m);
  EXPECT_LT(worst_error_m(scenario, 3001, 0), allowed_error_m);
  EXPECT_LT(worst_error_m(scenario, 10'007, 1), allowed_error_m);
}

/// So fast that what folds back is under a thousandth of the power in any 5 MHz.
constexpr double wide_rate_hz = 512e6;

Samples wide_samples(std::vector<SignalId> signals, bool multiplex) {
  const bool is_gps = dsp::signal_of(signals[0]).system == System::gps;
  Scenario scenario = one_satellite(is_gps ? gps_l1ca : gal_e1, 0.004, wide_rate_hz);
  const bool is_sideband = signals[0] == gal_e5a || signals[0] == gal_e5b;
  const SignalId middle = is_sideband ? gal_e5 : signals[0];
  const double doppler_hz = truth_of(scenario).doppler_hz({middle, scenario.satellites[0]}, scenario.start);
  scenario.bands[0].center_hz = (dsp::signal_of(middle).carrier_hz + doppler_hz) / 1.00002;
  scenario.signals = std::move(signals);
  scenario.bands[0].multiplex = multiplex;
  return samples_of(scenario);
}

void expect_constant_envelope(const Samples& samples) {
  const auto [least, most] = std::ranges::minmax(samples, {}, [](auto x) { return std::norm(x); });
  EXPECT_NEAR(std::abs(least) / std::abs(most), 1, 2e-4);
}

/// Compares the shares of the power in each 4 MHz out to 60 MHz. `density` is that of unit power.
void expect_spectrum(const Samples& samples, const std::function<double(double)>& density) {
  constexpr int size = 8192;
  constexpr int bins_per_band = 64;
  constexpr double bin_hz = wide_rate_hz / size;
  dsp::FftBuffer input(size);
  dsp::FftBuffer output(size);
  std::vector<double> powers(size);
  for (std::size_t start = 0; start + size <= samples.size(); start += size) {
    std::copy_n(&samples[start], size, input.data());
    dsp::forward_fft(input, output);
    for (int bin = 0; bin < size; ++bin) powers[bin] += std::norm(output[bin]);
  }
  const double total = std::reduce(powers.begin(), powers.end());
  for (int first = -15 * bins_per_band; first < 15 * bins_per_band; first += bins_per_band) {
    double measured = 0;
    double expected = 0;
    for (int bin = first; bin < first + bins_per_band; ++bin) {
      measured += powers[(bin + size) % size] / total;
      expected += density(bin * bin_hz + 1) * bin_hz;
    }
    EXPECT_NEAR(measured, expected, 0.04 * expected + 1e-3) << "from " << first * bin_hz << " Hz";
  }
}

double bpsk(double f, double chip_rate_hz) {
  return chip_rate_hz * std::pow(std::sin(pi * f / chip_rate_hz) / (pi * f), 2);
}

double sine_boc(double f, double m, double n) {
  return bpsk(f, n * 1.023e6) * std::pow(std::tan(pi * f / (2 * m * 1.023e6)), 2);
}

double cosine_boc(double f, double m, double n) {
  const double x = pi * f / (2 * m * 1.023e6);
  return bpsk(f, n * 1.023e6) * std::pow(2 * std::pow(std::sin(x / 2), 2) / std::cos(x), 2);
}

double mboc(double f) { return (10 * sine_boc(f, 1, 1) + sine_boc(f, 6, 1)) / 11; }

/// The share of the power in the product of an encrypted component and both open ones, which makes the imaginary part
/// take two sizes.
double intermodulation_share(const Samples& whole, const Samples& open) {
  const double power = power_of(whole);
  double least = INFINITY;
  double most = 0;
  for (const auto part : difference(whole, open)) {
    least = std::min<double>(least, std::abs(part));
    most = std::max<double>(most, std::abs(part));
  }
  return std::pow((most - least) / 2, 2) / power;
}

TEST(Multiplex, GalileoE1HasAConstantEnvelopeAndANinthOfIntermodulation) {
  const Samples open = wide_samples({gal_e1}, false);
  const Samples whole = wide_samples({gal_e1}, true);
  expect_constant_envelope(whole);
  EXPECT_LT(std::abs(share_of(open, whole) - 1.0), 1e-3);
  EXPECT_NEAR(power_of(open) / power_of(whole), 0.505, 0.01);
  EXPECT_NEAR(intermodulation_share(whole, open), 1.0 / 9, 1e-3);
  expect_spectrum(open, mboc);
  expect_spectrum(difference(whole, open), [](double f) { return cosine_boc(f, 15, 2.5); });
}

TEST(Multiplex, GalileoE6HasAConstantEnvelopeAndANinthOfIntermodulation) {
  const Samples open = wide_samples({gal_e6}, false);
  const Samples whole = wide_samples({gal_e6}, true);
  expect_constant_envelope(whole);
  EXPECT_LT(std::abs(share_of(open, whole) - 1.0), 1e-3);
  EXPECT_NEAR(power_of(open) / power_of(whole), 4.0 / 9, 0.01);
  EXPECT_NEAR(intermodulation_share(whole, open), 1.0 / 9, 1e-3);
  expect_spectrum(difference(whole, open), [](double f) { return cosine_boc(f, 10, 5); });
}

TEST(Multiplex, GpsL1HasAConstantEnvelopeAndKeepsItsOpenSignals) {
  const Samples ca = wide_samples({gps_l1ca}, false);
  const Samples with_p_y = wide_samples({gps_l1ca}, true);
  expect_constant_envelope(with_p_y);
  EXPECT_NEAR(power_of(with_p_y) / power_of(ca), 1.5, 1e-3);
  expect_spectrum(difference(with_p_y, ca), [](double f) { return bpsk(f, 10.23e6); });

  const Samples open = wide_samples({gps_l1ca, gps_l1c}, false);
  const Samples whole = wide_samples({gps_l1ca, gps_l1c}, true);
  expect_constant_envelope(whole);
  // Over 4000 chips, the codes and their products are orthogonal to about 0.02.
  EXPECT_LT(std::abs(share_of(ca, whole) - 1.0), 0.05);
  EXPECT_LT(std::abs(share_of(difference(open, ca), whole) - 1.0), 0.05);
  // Each further input of an interplex multiplies the power by one plus its own over the first one's.
  EXPECT_NEAR(power_of(whole) / power_of(ca), 1.25 * 1.75 * 1.5, 1e-3);
  expect_spectrum(difference(open, ca), mboc);
}

TEST(Multiplex, AltbocHasAConstantEnvelopeAndHoldsE5aAndE5bOnce) {
  const Samples whole = wide_samples({gal_e5}, false);
  EXPECT_TRUE(wide_samples({gal_e5, gal_e5a, gal_e5b}, false) == whole);
  expect_constant_envelope(whole);
  double efficiency = 0;
  for (const SignalId sideband : {gal_e5a, gal_e5b}) {
    const Samples alone = wide_samples({sideband}, false);
    const Complex share = share_of(alone, whole);
    EXPECT_LT(std::abs(share - 1.0), 0.01);
    // The subcarrier's harmonics belong to the sideband too, though a receiver of it alone does not see them.
    efficiency += std::norm(share) * power_of(alone) / power_of(whole) / std::pow(std::sin(pi / 8) / (pi / 8), 2);
  }
  EXPECT_NEAR(efficiency, 0.854, 0.01);
  expect_spectrum(whole, [](double f) {
    const double c = std::cos(pi * f / (2 * 15.345e6));
    return 10.23e6 / 2 * std::pow(std::cos(pi * f / 10.23e6) / (pi * f * c), 2) *
           (c * c - c - 2 * c * std::cos(pi * f / (4 * 15.345e6)) + 2);
  });
}

}  // namespace
}  // namespace perigee::sim
