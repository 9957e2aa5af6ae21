#include "tests/dsp/test_signal.hpp"

#include <map>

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

/// What a subcarrier sends at a fraction of a chip, while its gate is open.
std::complex<double> level(const dsp::Subcarrier& subcarrier, double fraction) {
  return static_cast<int>(fraction * subcarrier.slots_per_chip) % 2 == 0 ? subcarrier.amplitude : -subcarrier.amplitude;
}

/// One code period of the whole signal, slot by slot.
std::vector<std::complex<float>> period_waveform(const TestSatellite& satellite, std::int64_t period,
                                                 int slots_per_chip) {
  const dsp::Signal& signal = dsp::signal_of(satellite.signal, satellite.prn);
  std::vector<std::complex<float>> slots(signal.code_length * slots_per_chip);
  const auto add = [&](const dsp::Component& component, int sign) {
    static std::map<std::pair<const dsp::Component*, int>, std::pair<Bits, Bits>> made;
    auto& [code, secondary] = made[{&component, satellite.prn}];
    if (code.empty()) {
      code = component.primary_code(satellite.prn);
      secondary = component.secondary_chips(satellite.prn);
    }
    if (!secondary.empty()) sign *= sign_of_bit(secondary[wrap(period, std::ssize(secondary))]);
    const std::uint8_t* chips = &code[wrap(period, component.periods_per_code) * signal.code_length];
    for (const dsp::Subcarrier& subcarrier : component.subcarriers) {
      std::vector<std::complex<float>> shape(slots_per_chip);
      for (int slot = 0; slot < slots_per_chip; ++slot)
        shape[slot] = component.amplitude * level(subcarrier, (slot + 0.5) / slots_per_chip);
      for (int chip = 0; chip < signal.code_length; ++chip) {
        if (!subcarrier.gate.is_open(chip)) continue;
        const auto chip_sign = static_cast<float>(sign * sign_of_bit(chips[chip]));
        for (int slot = 0; slot < slots_per_chip; ++slot)
          slots[chip * slots_per_chip + slot] += chip_sign * shape[slot];
      }
    }
  };
  add(signal.data, satellite.symbol((period - wrap(period, signal.periods_per_symbol)) / signal.periods_per_symbol));
  if (signal.pilot) add(*signal.pilot, 1);
  return slots;
}

}  // namespace

std::complex<double> waveform(const Bits& code, const std::vector<dsp::Subcarrier>& subcarriers, double chips) {
  const std::int64_t chip = wrap(static_cast<std::int64_t>(std::floor(chips)), std::ssize(code));
  std::complex<double> value;
  for (const auto& subcarrier : subcarriers) {
    if (subcarrier.gate.is_open(chip)) value += level(subcarrier, chips - std::floor(chips));
  }
  return code[chip] == 0 ? value : -value;
}

double TestSatellite::phase_cycles(double time_s) const {
  return start_phase_cycles + (doppler_hz + doppler_rate_hz_per_s * time_s / 2) * time_s;
}

double TestSatellite::code_chips(double time_s) const {
  const dsp::Signal& row = dsp::signal_of(signal, prn);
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
  const int slots_per_chip = dsp::signal_of(satellite.signal).tracked().subcarriers.back().slots_per_chip;
  const double amplitude = std::sqrt(dsp::from_db(satellite.cn0_dbhz) / rate_hz_);
  for (std::size_t i = 0; i < samples.size();) {
    // Code and carrier run straight until the period ends.
    const double time_s = static_cast<double>(position_ + i) / rate_hz_;
    constexpr double chord_s = 1e-3;
    const double chips = satellite.code_chips(time_s);
    const double period = std::floor(chips / length);
    const auto slots = period_waveform(satellite, static_cast<std::int64_t>(period), slots_per_chip);
    const double slots_per_sample =
        (satellite.code_chips(time_s + chord_s) - chips) / (chord_s * rate_hz_) * slots_per_chip;
    const double cycles = satellite.phase_cycles(time_s);
    const auto turn =
        std::polar(1.0, two_pi * (satellite.phase_cycles(time_s + chord_s) - cycles) / (chord_s * rate_hz_));
    auto carrier = std::polar(amplitude, two_pi * cycles);
    double slot = (chips - period * length) * slots_per_chip;
    do {
      samples[i++] += std::complex<float>(carrier) * slots[std::min(static_cast<std::size_t>(slot), slots.size() - 1)];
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
