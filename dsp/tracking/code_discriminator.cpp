#include "dsp/tracking/code_discriminator.hpp"

#include <algorithm>

namespace perigee::dsp {
namespace {

double peak_slope(std::span<const Subcarrier> subcarriers) {
  const int slots = subcarriers.back().slots_per_chip;
  const int chips = subcarriers.front().gate.pattern_chips;
  double sum = 0;
  for (int chip = 0; chip < chips; ++chip) {
    std::complex<double> previous;
    for (int slot = 0; slot < slots; ++slot) {
      std::complex<double> value;
      for (const Subcarrier& s : subcarriers) {
        if (s.gate.is_open(chip)) value += slot * s.slots_per_chip / slots % 2 == 0 ? s.amplitude : -s.amplitude;
      }
      sum += std::real(std::conj(value - previous) * value);
      previous = value;
    }
  }
  return sum / chips;
}

}  // namespace

CodeDiscriminator::CodeDiscriminator(double spacing_chips, std::span<const Subcarrier> subcarriers)
    : spacing_chips_(spacing_chips), slope_(peak_slope(subcarriers)) {}

double CodeDiscriminator::error_chips(const EarlyPromptLate& sums, double signal_power, double interval_s) {
  const auto along_prompt = [&](std::complex<double> sum) { return (sum * std::conj(sums.prompt)).real(); };

  // A front end's filter rounds the peak and flattens the discriminator. Between a triangle (sharpness 1, gain 1) and
  // a parabola (gain twice the sharpness), the gain follows from the peak's own shape.
  const double power = std::max(signal_power, std::norm(sums.prompt));
  const double drop = along_prompt(2.0 * sums.prompt - sums.early - sums.late) / (power * slope_ * spacing_chips_);
  sharpness_ += (drop - sharpness_) * interval_s / std::min(age_s_ + 0.04, 5.0);
  age_s_ += interval_s;
  const double sharpness = std::clamp(sharpness_, 0.05, 1.0);
  const double gain = 2 * sharpness / (1 + sharpness);

  return std::clamp(along_prompt(sums.early - sums.late) / (2 * slope_ * gain * signal_power), -2.0, 2.0);
}

}  // namespace perigee::dsp
