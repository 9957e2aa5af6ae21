#include "tests/dsp/test_signal.hpp"

#include "core/constants.hpp"
#include "dsp/decibel.hpp"

namespace perigee::test {
namespace {

std::int64_t wrap(std::int64_t index, std::int64_t length) { return (index % length + length) % length; }

/// Picking at random from a large symmetric table is many times faster than drawing anew.
const std::vector<float>& gaussian_table() {
  static const auto table = [] {
    std::mt19937 random(0);
    std::normal_distribution<float> normal(0, std::sqrt(0.5F));
    std::vector<float> values(1 << 16);
    for (std::size_t i = 0; i < values.size(); i += 2) values[i + 1] = -(values[i] = normal(random));
    return values;
  }();
  return table;
}

constexpr int slots_per_chip = 12;

/// One code period of the whole signal, slot by slot.
std::vector<double> period_waveform(const TestSatellite& satellite, std::int64_t period) {
  const dsp::Signal& signal = dsp::signal_of(satellite.signal);
  std::vector<double> slots(signal.code_length * slots_per_chip);
  const auto add = [&](const dsp::Component& component, int sign) {
    const Bits code = component.primary_code(satellite.prn);
    for (int slot = 0; slot < slots_per_chip; ++slot) {
      const double shape = waveform({0}, component.subcarriers, (slot + 0.5) / slots_per_chip);
      for (int chip = 0; chip < signal.code_length; ++chip) {
        slots[chip * slots_per_chip + slot] += sign * sign_of_bit(code[chip]) * component.amplitude.real() * shape;
      }
    }
  };
  add(signal.data, satellite.symbol((period - wrap(period, signal.periods_per_symbol)) / signal.periods_per_symbol));
  if (signal.pilot) {
    const Bits& secondary = signal.pilot->secondary_code;
    add(*signal.pilot, sign_of_bit(secondary[wrap(period, std::ssize(secondary))]));
  }
  return slots;
}

}  // namespace

double waveform(const Bits& code, const std::vector<dsp::Subcarrier>& subcarriers, double chips) {
  const double chip = std::floor(chips);
  double value = 0;
  for (const auto& subcarrier : subcarriers) {
    value += static_cast<int>((chips - chip) * subcarrier.slots_per_chip) % 2 == 0 ? subcarrier.amplitude
                                                                                   : -subcarrier.amplitude;
  }
  return value * sign_of_bit(code[wrap(static_cast<std::int64_t>(chip), std::ssize(code))]);
}

double TestSatellite::phase_cycles(double time_s) const {
  return start_phase_cycles + (doppler_hz + doppler_rate_hz_per_s * time_s / 2) * time_s;
}

double TestSatellite::code_chips(double time_s) const {
  const dsp::Signal& row = dsp::signal_of(signal);
  const double cycles = phase_cycles(time_s) - phase_cycles(delay_s) - tuning_error_hz * (time_s - delay_s);
  return (time_s - delay_s + cycles / row.carrier_hz) * row.chip_rate_hz;
}

int TestSatellite::symbol(std::int64_t index) const {
  std::uint64_t hash = (index + 1000 * prn) * 0x9E3779B97F4A7C15;
  hash = (hash ^ (hash >> 31)) * 0xBF58476D1CE4E5B9;
  return sign_of_bit(static_cast<std::uint8_t>(hash >> 63));
}

TestSky::TestSky(double rate_hz, std::vector<TestSatellite> in_view, unsigned seed)
    : satellites(std::move(in_view)), rate_hz_(rate_hz), random_(seed), conditioner_(rate_hz, 0) {}

std::vector<std::complex<float>> TestSky::next(std::size_t count, bool with_noise) {
  std::vector<std::complex<float>> samples(count);
  if (with_noise) {
    const auto& table = gaussian_table();
    for (auto& sample : samples) {
      const std::uint64_t draw = random_();
      sample = {table[draw & 0xFFFF], table[draw >> 48]};
    }
  }
  for (const auto& satellite : satellites) add(satellite, samples);
  position_ += static_cast<std::int64_t>(count);
  return samples;
}

void TestSky::add(const TestSatellite& satellite, std::vector<std::complex<float>>& samples) const {
  const int length = dsp::signal_of(satellite.signal).code_length;
  const double amplitude = std::sqrt(dsp::from_db(satellite.cn0_dbhz) / rate_hz_);
  for (std::size_t i = 0; i < samples.size();) {
    // Code and carrier run straight until the period ends.
    const double time_s = static_cast<double>(position_ + i) / rate_hz_;
    constexpr double chord_s = 1e-3;
    const double chips = satellite.code_chips(time_s);
    const double period = std::floor(chips / length);
    const auto slots = period_waveform(satellite, static_cast<std::int64_t>(period));
    const double slots_per_sample =
        (satellite.code_chips(time_s + chord_s) - chips) / (chord_s * rate_hz_) * slots_per_chip;
    const double cycles = satellite.phase_cycles(time_s);
    const auto turn =
        std::polar(1.0, two_pi * (satellite.phase_cycles(time_s + chord_s) - cycles) / (chord_s * rate_hz_));
    auto carrier = std::polar(amplitude, two_pi * cycles);
    double slot = (chips - period * length) * slots_per_chip;
    do {
      samples[i++] += std::complex<float>(carrier * slots[std::min(static_cast<std::size_t>(slot), slots.size() - 1)]);
      carrier *= turn;
      slot += slots_per_sample;
    } while (i < samples.size() && slot < length * slots_per_chip);
  }
}

void TestSky::feed(dsp::Baseband& baseband, double duration_s) {
  constexpr auto block = dsp::Conditioner::block_samples;
  conditioner_.process(next(static_cast<std::size_t>(std::ceil(duration_s * rate_hz_ / block)) * block), baseband);
}

}  // namespace perigee::test
