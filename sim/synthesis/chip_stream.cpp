#include "sim/synthesis/chip_stream.hpp"

#include <algorithm>
#include <cmath>

#include "nav/messages/system_time.hpp"
#include "sim/synthesis/modulator.hpp"

namespace perigee::sim {
namespace {

std::vector<std::uint8_t> make_table(const dsp::Signal& row, const RowInputs& inputs, int prn) {
  const std::size_t length = static_cast<std::size_t>(row.code_length) * row.tracked().periods_per_code;
  std::vector<std::uint8_t> table(length + chip_overrun);
  const auto mark = [&](const Bits& pattern, unsigned input) {
    for (std::size_t start = 0; start < length; start += pattern.size()) {
      for (std::size_t n = 0; n < pattern.size(); ++n)
        table[start + n] |= static_cast<std::uint8_t>(pattern[n] * input);
    }
  };
  mark(row.data.primary_code(prn), inputs.data);
  if (row.pilot) mark(row.pilot->primary_code(prn), inputs.pilot);
  Bits turns(row.code_length);
  for (std::size_t chip = 0; chip < turns.size(); ++chip) turns[chip] = inputs.gate.is_open(chip);
  mark(turns, inputs.turn);
  return table;
}

}  // namespace

void OpenChips::write(std::uint32_t first_chip, std::span<std::uint8_t> chips) const {
  std::uint32_t chip = first_chip % period_chips;
  for (std::uint32_t k = first_chip / period_chips - first_period; !chips.empty(); ++k, chip = 0) {
    const auto [table_start, flips] = periods.at(k);
    const std::size_t count = std::min<std::size_t>(chips.size(), period_chips - chip);
    copy_flipped({&(*table)[table_start + chip], count}, flips, chips.data());
    chips = chips.subspan(count);
  }
}

void StandInChips::write(std::uint32_t first_chip, std::span<std::uint8_t> chips) const {
  std::uint64_t number = second * std::llround(stand_in->chip_rate_hz) + first_chip;
  for (std::uint8_t& chip : chips)
    chip = static_cast<std::uint8_t>(input * dsp::stand_in_chip(*stand_in, prn, number++));
}

ChipStream::ChipStream(const RowInputs& inputs, SatelliteId satellite, int prn, const nav::BroadcastStore& on_air)
    : inputs_(inputs),
      row_(&dsp::signal_of(inputs.signal, prn)),
      symbols_(*row_, satellite, on_air),
      data_secondary_(row_->data.secondary_chips(prn)),
      pilot_secondary_(row_->pilot ? row_->pilot->secondary_chips(prn) : Bits{}),
      table_(std::make_shared<const std::vector<std::uint8_t>>(make_table(*row_, inputs, prn))) {}

OpenChips ChipStream::plan(std::int64_t second, double from_s, double to_s) {
  const std::int64_t per_second = std::llround(1 / row_->period_s());
  const std::int64_t system_origin = std::llround(nav::time_origin(row_->system).count()) * per_second;
  OpenChips plan{table_, static_cast<std::uint32_t>(row_->code_length),
                 static_cast<std::uint32_t>(from_s / row_->period_s())};
  plan.periods.resize(static_cast<std::size_t>(to_s / row_->period_s()) + 1 - plan.first_period);
  for (std::int64_t number = second * per_second + plan.first_period; OpenChips::Period & period : plan.periods) {
    // Codes of more than a second start with their own system's week, before or after its week 0.
    const auto place_in = [own = number - system_origin](std::int64_t length) {
      return (own % length + length) % length;
    };
    const auto chip_of = [&](const Bits& code) { return code.empty() ? 0 : code[place_in(std::ssize(code))]; };
    const unsigned data = chip_of(data_secondary_) ^ symbols_.at(number++ / row_->periods_per_symbol);
    period = {static_cast<std::uint32_t>(place_in(row_->tracked().periods_per_code) * row_->code_length),
              static_cast<std::uint8_t>(data * inputs_.data | chip_of(pilot_secondary_) * inputs_.pilot)};
  }
  return plan;
}

}  // namespace perigee::sim
