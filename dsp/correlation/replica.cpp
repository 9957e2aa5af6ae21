#include "dsp/correlation/replica.hpp"

#include <cmath>
#include <numeric>
#include <stdexcept>

#include "dsp/correlation/kernel.hpp"

namespace perigee::dsp {
namespace {

/// Zero where the steps are too fine to matter.
double spread_for(double chips_per_sample, int code_length) {
  constexpr int most_steps = 256;
  for (int q = 1; q <= most_steps; ++q) {
    if (code_length * std::abs(std::remainder(q / chips_per_sample, 1.0)) <= 2) return chips_per_sample / q;
  }
  return 0;
}

/// The signs of a chip of +1, in `slots` bits: while a gate is open, and while it is shut.
struct ChipShapes {
  int slots;
  std::uint64_t open;
  std::uint64_t shut = open;
  Gate gate;
};

std::uint64_t square_wave(int half_cycles, int slots) {
  std::uint64_t signs = 0;
  for (int slot = 0; slot < slots; ++slot) signs |= static_cast<std::uint64_t>(slot * half_cycles / slots % 2) << slot;
  return signs;
}

std::uint64_t inverse(std::uint64_t signs, int slots) { return signs ^ ((1U << slots) - 1); }

/// Two subcarriers of one amplitude that share the chips between them, as those of TMBOC do.
bool take_turns(std::span<const Subcarrier> parts) {
  return parts.size() == 2 && parts[0].amplitude == parts[1].amplitude &&
         parts[0].gate.pattern_chips == parts[1].gate.pattern_chips &&
         (parts[0].gate.open_chips ^ parts[1].gate.open_chips) == (std::uint64_t{1} << parts[0].gate.pattern_chips) - 1;
}

std::vector<std::uint32_t> pack(const Bits& code, const ChipShapes& shapes) {
  constexpr std::size_t margin = Replica::margin_signs;
  const auto [slots_per_chip, open, shut, gate] = shapes;
  const std::uint64_t all = inverse(0, slots_per_chip);
  const std::size_t margin_chips = margin / slots_per_chip + 1;

  const std::size_t count = (code.size() * slots_per_chip + margin + KernelJob::overrun_signs) / 32 + 1;
  std::vector<std::uint32_t> words(count + 2 * KernelJob::padding_words);
  std::size_t chip = code.size() - margin_chips;
  auto place = static_cast<int>(chip % gate.pattern_chips);
  std::uint64_t pending = 0;
  // The first chip may begin before the margin does.
  auto held = static_cast<int>(margin - margin_chips * slots_per_chip);
  for (std::size_t word = 0; word < count;) {
    const std::uint64_t signs = ((gate.open_chips >> place & 1) != 0 ? open : shut) ^ (all * (code[chip] != 0));
    pending |= held < 0 ? signs >> -held : signs << held;
    held += slots_per_chip;
    if (held >= 32) {
      words[KernelJob::padding_words + word++] = static_cast<std::uint32_t>(pending);
      pending >>= 32;
      held -= 32;
    }
    if (++chip == code.size()) chip = 0;
    if (++place == gate.pattern_chips) place = 0;
  }
  return words;
}

}  // namespace

std::vector<Subcarrier> subcarriers_within(const Signal& signal, const Component& component, double bandwidth_hz) {
  std::vector<Subcarrier> kept;
  double power = 0;
  for (const Subcarrier& subcarrier : component.subcarriers) {
    const double main_lobes_hz = (subcarrier.slots_per_chip + 2) * signal.chip_rate_hz;
    if (!kept.empty() && main_lobes_hz > bandwidth_hz) continue;
    kept.push_back(subcarrier);
    power += subcarrier.power();
  }
  for (Subcarrier& subcarrier : kept) subcarrier.amplitude /= std::sqrt(power);
  return kept;
}

Replica::Replica(const Signal& signal, const Component& component, int prn, const Baseband& baseband)
    : chips_per_sample_(signal.chip_rate_hz / baseband.rate_hz()),
      edge_spread_chips_(spread_for(chips_per_sample_, signal.code_length)) {
  const Bits code = component.primary_code(prn);
  const auto add = [&](std::complex<double> amplitude, const ChipShapes& shapes) {
    if (shapes.slots * chips_per_sample_ > 1.1) throw std::logic_error("a baseband is too slow for its code");
    sequences_.push_back({std::conj(amplitude), shapes.slots, std::ssize(code) * shapes.slots, pack(code, shapes)});
  };
  const std::vector<Subcarrier> parts = subcarriers_within(signal, component, baseband.bandwidth_hz());
  if (take_turns(parts)) {
    const int first = parts[0].slots_per_chip;
    const int second = parts[1].slots_per_chip;
    const int slots = std::lcm(first, second);
    add(parts[0].amplitude, {slots, square_wave(first, slots), square_wave(second, slots), parts[0].gate});
    return;
  }
  for (const auto& [slots, amplitude, gate] : parts) {
    // Signs cannot be silent, so a code with a gate is the mean of two sequences that cancel while it is shut.
    const bool gated = gate.duty() < 1;
    const std::uint64_t wave = square_wave(slots, slots);
    add(amplitude * (gated ? 0.5 : 1.0), {slots, wave});
    if (gated) add(amplitude * 0.5, {slots, wave, inverse(wave, slots), gate});
  }
}

}  // namespace perigee::dsp
