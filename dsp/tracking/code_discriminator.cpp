#include "dsp/tracking/code_discriminator.hpp"

#include <algorithm>

namespace perigee::dsp {
namespace {

/// How fast the unfiltered correlation falls at this distance from its peak, for each chip.
double slope_at(std::span<const Subcarrier> subcarriers, double offset_chips) {
  const int slots = subcarriers.back().slots_per_chip;
  const int chips = subcarriers.front().gate.pattern_chips;
  const auto lag = static_cast<int>(offset_chips * slots);
  double sum = 0;
  for (int chip = 0; chip < chips; ++chip) {
    const auto level = [&](int slot) {
      std::complex<double> value;
      for (const Subcarrier& s : subcarriers) {
        if (slot >= 0 && s.gate.is_open(chip))
          value += slot * s.slots_per_chip / slots % 2 == 0 ? s.amplitude : -s.amplitude;
      }
      return value;
    };
    for (int slot = 0; slot < slots; ++slot)
      sum += std::real(std::conj(level(slot - lag) - level(slot - lag - 1)) * level(slot));
  }
  return sum / chips;
}

}  // namespace

CodeDiscriminator::CodeDiscriminator(double spacing_chips, std::span<const Subcarrier> subcarriers, double cn0_hz)
    : spacing_chips_(spacing_chips), slope_(slope_at(subcarriers, 0)), age_s_(std::max(80 / cn0_hz, 0.04)) {}

double CodeDiscriminator::sharpness(const EarlyPromptLate& sums, double signal_power, double interval_s) {
  const double power = std::max(signal_power, std::norm(sums.prompt));
  const double drop = sums.along_prompt(2.0 * sums.prompt - sums.early - sums.late) / (power * slope_ * spacing_chips_);
  sharpness_ += (drop - sharpness_) * interval_s / std::min(age_s_, 5.0);
  age_s_ += interval_s;
  return std::clamp(sharpness_, 0.05, 1.0);
}

double CodeDiscriminator::error_chips(const EarlyPromptLate& sums, double signal_power, double interval_s) {
  // A front end's filter rounds the peak and flattens the discriminator. Between a triangle (sharpness 1, gain 1) and
  // a parabola (gain twice the sharpness), the gain follows from the peak's own shape.
  const double sharp = sharpness(sums, signal_power, interval_s);
  const double gain = 2 * sharp / (1 + sharp);
  return std::clamp(sums.along_prompt(sums.early - sums.late) / (2 * slope_ * gain * signal_power), -2.0, 2.0);
}

DoubleDelta::DoubleDelta(double inner_spacing_chips, std::span<const Subcarrier> subcarriers, double cn0_hz)
    : inner_(inner_spacing_chips, subcarriers, cn0_hz),
      outer_(2 * inner_spacing_chips, subcarriers, cn0_hz),
      slope_(2 * slope_at(subcarriers, inner_spacing_chips / 2) - slope_at(subcarriers, inner_spacing_chips)) {}

std::optional<double> DoubleDelta::error_chips(const EarlyPromptLate& inner, const EarlyPromptLate& outer,
                                               double signal_power, double interval_s) {
  constexpr double memory_s = 0.2;
  early_drop_ += (outer.along_prompt(outer.prompt - outer.early) / signal_power - early_drop_) * interval_s / memory_s;
  late_drop_ += (outer.along_prompt(outer.prompt - outer.late) / signal_power - late_drop_) * interval_s / memory_s;
  const double sharpness = inner_.sharpness(inner, signal_power, interval_s);
  // On a parabola, where it has no gain, the inner taps seem half as sharp as the outer ones. An echo scales both.
  const bool rounded = sharpness < 0.6 * outer_.sharpness(outer, signal_power, interval_s);
  if (rounded || early_drop_ < 0 || late_drop_ < 0) return std::nullopt;
  // A line through the gains behind ideal filters of 0.8 to 1.4 over the inner spacing.
  const double gain = std::clamp(3.3 * (sharpness - 0.3), 0.3, 1.0);
  const double difference = outer.along_prompt(2.0 * (inner.early - inner.late) - (outer.early - outer.late));
  return std::clamp(difference / (2 * slope_ * gain * signal_power), -2.0, 2.0);
}

}  // namespace perigee::dsp
