#include "dsp/correlation/replica.hpp"

#include <cmath>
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

/// The code is inverted in the chips for which `upright` is shut.
std::vector<std::uint32_t> pack(const Bits& code, int slots_per_chip, Gate upright) {
  constexpr std::size_t margin = Replica::margin_signs;
  const std::uint64_t all = (1U << slots_per_chip) - 1;
  const std::uint64_t subcarrier = 0xAAAA'AAAA & all;
  const std::size_t margin_chips = margin / slots_per_chip + 1;

  const std::size_t count = (code.size() * slots_per_chip + 2 * margin) / 32 + 1;
  std::vector<std::uint32_t> words(count + KernelJob::padding_words);
  std::size_t chip = code.size() - margin_chips;
  auto place = static_cast<int>(chip % upright.pattern_chips);
  std::uint64_t pending = 0;
  // The first chip may begin before the margin does.
  auto held = static_cast<int>(margin - margin_chips * slots_per_chip);
  for (std::size_t word = 0; word < count;) {
    const bool inverted = (code[chip] != 0) == ((upright.open_chips >> place & 1) != 0);
    const std::uint64_t signs = subcarrier ^ (all * inverted);
    pending |= held < 0 ? signs >> -held : signs << held;
    held += slots_per_chip;
    if (held >= 32) {
      words[word++] = static_cast<std::uint32_t>(pending);
      pending >>= 32;
      held -= 32;
    }
    if (++chip == code.size()) chip = 0;
    if (++place == upright.pattern_chips) place = 0;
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
  for (const auto& [slots, amplitude, gate] : subcarriers_within(signal, component, baseband.bandwidth_hz())) {
    if (slots * chips_per_sample_ > 1.1) throw std::logic_error("a baseband is too slow for its code");
    // Signs cannot be silent, so a code with a gate is the mean of two sequences that cancel while it is shut.
    const bool gated = gate.duty() < 1;
    sequences_.push_back({std::conj(amplitude) * (gated ? 0.5 : 1.0), slots, pack(code, slots, {})});
    if (gated) sequences_.push_back({sequences_.back().amplitude, slots, pack(code, slots, gate)});
  }
}

}  // namespace perigee::dsp
