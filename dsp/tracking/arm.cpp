#include "dsp/tracking/arm.hpp"

namespace perigee::dsp {
namespace {

Bits pattern_of(const Signal& signal, const Component& component, int prn) {
  const Bits secondary = component.secondary_chips(prn);
  return secondary.empty() ? Bits(signal.periods_per_symbol * component.periods_per_code, 0) : secondary;
}

/// What takes a component's own phase off, and its sign at a place in its pattern.
std::complex<double> wipe_off(const Component& component, const Bits& pattern, std::optional<int> place) {
  const double sign = place ? sign_of_bit(pattern[*place % pattern.size()]) : 1;
  return std::conj(component.amplitude) * (sign / std::sqrt(std::norm(component.amplitude)));
}

}  // namespace

Arm::Arm(const Signal& signal, int prn, const Baseband& baseband)
    : signal_(&signal),
      baseband_(&baseband),
      pattern_(pattern_of(signal, signal.tracked(), prn)),
      data_pattern_(pattern_of(signal, signal.data, prn)),
      data_(signal, signal.data, prn, baseband) {
  if (!signal.pilot) return;
  if (signal.pilot->periods_per_code > 1) {
    long_pilot_.emplace(signal, *signal.pilot, prn, baseband);
  } else {
    pilot_.emplace(signal, *signal.pilot, prn, baseband);
  }
}

bool Arm::holds(const Sweep& sweep) const {
  return nearest_column_start((sweep.start + sweep.duration_s).place(rate_hz())) <= baseband_->end();
}

int Arm::pattern_periods() const { return static_cast<int>(pattern_.size()); }

CodeDiscriminator Arm::make_discriminator() const {
  return {data_.tap_spacing_chips(), subcarriers_within(*signal_, signal_->tracked(), baseband_->bandwidth_hz())};
}

Arm::Sums Arm::correlate(const Sweep& sweep, std::optional<int> place, double side_chips) const {
  const double samples = sweep.duration_s * rate_hz();
  Oscillators at{.time = sweep.start.place(rate_hz()),
                 .code_chips = sweep.code_chips,
                 .chips_per_sample = data_.chips_per_sample() * sweep.code_speed,
                 .phase_cycles = sweep.phase_cycles,
                 .cycles_per_sample = sweep.doppler_hz / rate_hz()};
  const bool on_pilot = pilot_ || (long_pilot_ && place);
  const std::array offsets_chips{0.0, side_chips, -side_chips};
  const std::size_t tracked_taps = side_chips != 0 ? 3 : 1;

  // The tracked taps come first, and the data's prompt last.
  std::array<Tap, 4> taps{};
  std::size_t count = 0;
  for (; count < tracked_taps && !(long_pilot_ && place); ++count)
    taps[count] = {pilot_ ? &*pilot_ : &data_, offsets_chips[count]};
  if (on_pilot && place) taps[count++] = {&data_};
  Correlations found = dsp::correlate(*baseband_, at, samples, std::span(taps).first(count));
  const std::complex<double> data = found.sums[on_pilot ? count - 1 : 0];
  if (long_pilot_ && place) {
    at.code_chips += *place * signal_->code_length;
    found = dsp::correlate(*baseband_, at, samples, *long_pilot_, std::span(offsets_chips).first(tracked_taps));
  }

  const std::complex<double> data_turn = wipe_off(signal_->data, data_pattern_, place);
  const std::complex<double> turn = on_pilot ? wipe_off(*signal_->pilot, pattern_, place) : data_turn;
  Sums sums{.tracked = {.prompt = found.sums[0] * turn},
            .data = place ? data * data_turn : 0,
            .rounding_chips = found.rounding_chips,
            .samples = static_cast<double>(found.samples)};
  if (side_chips != 0) sums.tracked = {found.sums[1] * turn, sums.tracked.prompt, found.sums[2] * turn};
  return sums;
}

}  // namespace perigee::dsp
