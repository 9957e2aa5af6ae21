#include "dsp/tracking/arm.hpp"

namespace perigee::dsp {
namespace {

Bits pattern_of(const Signal& signal, const Component& component, int prn) {
  const Bits secondary = component.secondary_chips(prn);
  return secondary.empty() ? Bits(signal.periods_per_symbol * component.periods_per_code, 0) : secondary;
}

/// What takes a component's own phase off.
std::complex<double> turn_of(const Component& component) {
  return std::conj(component.amplitude) / std::abs(component.amplitude);
}

double sign_at(const Bits& pattern, std::optional<int> place) {
  if (!place) return 1;
  const auto length = static_cast<int>(pattern.size());
  return sign_of_bit(pattern[*place < length ? *place : *place % length]);
}

}  // namespace

Arm::Arm(const Signal& signal, int prn, const Baseband& baseband)
    : signal_(&signal),
      baseband_(&baseband),
      pattern_(pattern_of(signal, signal.tracked(), prn)),
      data_pattern_(pattern_of(signal, signal.data, prn)),
      tracked_turn_(turn_of(signal.tracked())),
      data_turn_(turn_of(signal.data)),
      data_(signal, signal.data, prn, baseband) {
  if (signal.pilot) pilot_.emplace(signal, *signal.pilot, prn, baseband);
}

int Arm::pattern_periods() const { return static_cast<int>(pattern_.size()); }

std::vector<Subcarrier> Arm::subcarriers() const {
  return subcarriers_within(*signal_, signal_->tracked(), baseband_->bandwidth_hz());
}

std::optional<DoubleDelta> Arm::make_double_delta(double cn0_hz) const {
  if (data_.chips_per_sample() + data_.edge_spread_chips() > 0.5) return std::nullopt;
  // Taps closer than this would all lie on the top that a filter has rounded, where it has no gain.
  const double resolved_chips = 1.25 * data_.chips_per_sample() + data_.edge_spread_chips();
  const double spacing_chips = std::clamp(resolved_chips, 0.05, data_.tap_spacing_chips());
  if (2 * spacing_chips * subcarriers().front().slots_per_chip > 1) return std::nullopt;
  return DoubleDelta(spacing_chips, subcarriers(), cn0_hz);
}

CodeDiscriminator Arm::make_discriminator(const std::optional<DoubleDelta>& beside, double cn0_hz) const {
  return {beside ? 2 * beside->inner_spacing_chips() : data_.tap_spacing_chips(), subcarriers(), cn0_hz};
}

Arm::Sums Arm::correlate(const Sweep& sweep, std::optional<int> place, double side_chips, bool with_inner) const {
  Sums sums;
  correlate_into<1>(sweep, place, side_chips, with_inner, {&sums, 1});
  return sums;
}

void Arm::correlate(const Sweep& first, int place, double side_chips, bool with_inner, std::span<Sums> periods) const {
  correlate_into<max_periods>(first, place, side_chips, with_inner, periods);
}

template <std::size_t Most>
void Arm::correlate_into(const Sweep& sweep, std::optional<int> place, double side_chips, bool with_inner,
                         std::span<Sums> periods) const {
  const bool on_pilot = pilot_ && (place || !has_long_pilot());
  const Replica* tracked = on_pilot ? &*pilot_ : &data_;
  const double prompt_chips = on_pilot && has_long_pilot() ? *place * signal_->code_length : 0;
  std::array taps{Tap{tracked, prompt_chips},
                  Tap{tracked, prompt_chips + side_chips},
                  Tap{tracked, prompt_chips - side_chips},
                  Tap{tracked, prompt_chips + side_chips / 2},
                  Tap{tracked, prompt_chips - side_chips / 2},
                  Tap{&data_}};
  std::size_t count = with_inner ? 5 : side_chips != 0 ? 3 : 1;
  if (on_pilot && place) taps[count++] = {&data_};

  const Oscillators at{.time = sweep.start.place(rate_hz()),
                       .code_chips = sweep.code_chips,
                       .chips_per_sample = data_.chips_per_sample() * sweep.code_speed,
                       .phase_cycles = sweep.phase_cycles,
                       .cycles_per_sample = sweep.doppler_hz / rate_hz()};
  std::array<Correlations, Most> all_found;
  dsp::correlate(*baseband_, at, sweep.duration_s * rate_hz(), std::span(taps).first(count),
                 std::span(all_found).first(periods.size()));

  for (std::size_t i = 0; i < periods.size(); ++i) {
    const Correlations& found = all_found[i];
    const std::complex<double> data_turn = data_turn_ * sign_at(data_pattern_, place);
    const std::complex<double> turn = on_pilot ? tracked_turn_ * sign_at(pattern_, place) : data_turn;
    const auto turned = [&](bool asked, std::size_t tap) { return asked ? found.sums[tap] * turn : 0.0; };
    periods[i] = {.tracked = {turned(side_chips != 0, 1), turned(true, 0), turned(side_chips != 0, 2)},
                  .inner_early = turned(with_inner, 3),
                  .inner_late = turned(with_inner, 4),
                  .data = place ? found.sums[on_pilot ? count - 1 : 0] * data_turn : 0.0,
                  .samples = static_cast<double>(found.samples)};
    if (place && ++*place == pattern_periods()) place = 0;
  }
}

}  // namespace perigee::dsp
