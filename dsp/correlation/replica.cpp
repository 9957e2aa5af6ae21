#include "dsp/correlation/replica.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/correlation/transpose.hpp"

namespace perigee::dsp {
namespace {

/// Enough entries to a chip to lose under 0.1 dB. The count is odd so that the rounding of the sixteen rows takes
/// sixteen different values, and cancels.
int lines_for(double chips_per_sample, int slots_per_chip) {
  const double chips_per_entry = std::min(chips_per_sample / 2, 1.0 / (32 * std::min(slots_per_chip, 4)));
  return static_cast<int>(Baseband::rows * chips_per_sample / chips_per_entry) | 1;
}

}  // namespace

double edge_spread_chips(double chips_per_sample, int code_length) {
  int q = 1;
  while (code_length * std::abs(std::remainder(q / chips_per_sample, 1.0)) > 2) ++q;
  return chips_per_sample / q;
}

std::vector<Bits> sign_sequences(const Bits& code, Gate gate) {
  if (gate.duty() == 1) return {code};
  Bits inverted_while_shut = code;
  for (int place = 0; place < gate.pattern_chips; ++place) {
    if (gate.is_open(place)) continue;
    for (std::size_t chip = place; chip < code.size(); chip += gate.pattern_chips) inverted_while_shut[chip] ^= 1;
  }
  return {code, inverted_while_shut};
}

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
      edge_spread_chips_(edge_spread_chips(chips_per_sample_, signal.code_length)) {
  const auto subcarriers = subcarriers_within(signal, component, baseband.bandwidth_hz());
  const double columns_per_chip = 1 / (chips_per_sample_ * Baseband::rows);
  lines_ = lines_for(chips_per_sample_, subcarriers.back().slots_per_chip);
  margin_columns_ = static_cast<int>(2 * columns_per_chip) + 3;
  line_length_ =
      static_cast<int>(signal.code_length * columns_per_chip) + 2 * margin_columns_ + Baseband::padding_columns;

  const Bits code = component.primary_code(prn);
  for (const Subcarrier& subcarrier : subcarriers) {
    const std::vector<Bits> sequences = sign_sequences(code, subcarrier.gate);
    const auto amplitude = std::conj(subcarrier.amplitude) / static_cast<double>(sequences.size());
    for (const Bits& signs : sequences) tables_.push_back({amplitude, tabulate(signs, subcarrier.slots_per_chip)});
  }
}

std::vector<std::int8_t> Replica::tabulate(const Bits& code, int slots_per_chip) const {
  const auto length = static_cast<int>(code.size());
  const double entries_per_chip = 1 / chips_per_entry();
  const int margin_entries = margin_columns_ * lines_;
  const int entries = lines_ * line_length_;

  // First in the order of time, run by run.
  std::vector<std::int8_t> in_time(entries);
  int filled = 0;
  std::int8_t mask = 0;
  double jitter = 0;
  for (auto chip = static_cast<int>(-margin_entries / entries_per_chip) - 1; filled < entries; ++chip) {
    const int bit = code[(chip % length + length) % length];
    for (int slot = 0; slot < slots_per_chip; ++slot) {
      const auto next_mask = static_cast<std::int8_t>(-(bit ^ (slot & 1)));
      if (next_mask == mask) continue;
      jitter += std::numbers::phi - (jitter + std::numbers::phi >= 1.5 ? 2 : 1);  // covers [-1/2, 1/2) evenly
      const double edge_chips = chip + static_cast<double>(slot) / slots_per_chip + jitter * edge_spread_chips_;
      const int edge =
          std::clamp(static_cast<int>(std::rint(edge_chips * entries_per_chip)) + margin_entries, filled, entries);
      std::fill(in_time.begin() + filled, in_time.begin() + edge, mask);
      filled = edge;
      mask = next_mask;
    }
  }

  std::vector<std::int8_t> masks(entries);
  transpose(in_time.data(), line_length_, lines_, masks.data(), line_length_);
  return masks;
}

std::array<std::int32_t, Baseband::rows> Replica::row_offsets(std::int64_t step) const {
  // A sample is `lines_` steps long, and a column `lines_` entries.
  const auto steps_per_column = static_cast<std::uint32_t>(Baseband::rows * lines_);
  const auto from_margin = static_cast<std::uint32_t>(step + margin_columns_ * steps_per_column);
  const auto column = static_cast<int>(from_margin / steps_per_column);
  const auto rest = static_cast<int>(from_margin % steps_per_column);
  std::array<std::int32_t, Baseband::rows> offsets;
  for (int row = 0; row < Baseband::rows; ++row) {
    const int line = (rest + row * lines_) / Baseband::rows;
    offsets[row] = line * line_length_ + column + (line >= lines_ ? 1 - lines_ * line_length_ : 0);
  }
  return offsets;
}

}  // namespace perigee::dsp
