#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "core/bits.hpp"
#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// A byte for each chip, with the chip in its top bit, and fifteen more from the next period. A vector of samples then
/// gets its chips from one load and one byte shuffle, with no gather.
using ChipTable = std::vector<std::uint8_t>;
[[nodiscard]] ChipTable chip_table(const Bits& code);

/// One code on one square subcarrier.
struct Term {
  const std::uint8_t* chips;
  /// In a chip. Zero for none.
  std::uint32_t subcarrier_cycles;
  /// With the signs of the symbol and the secondary code.
  std::complex<float> amplitude;
};

/// Code phases count 2^-40 chips.
inline constexpr int chip_fraction_bits = 40;

/// Samples within one period of the code, over which both phases grow evenly. A sample is at most two chips long.
struct Sweep {
  std::size_t first;
  std::size_t count;
  std::uint64_t code_phase;
  std::uint64_t code_step;
  double carrier_cycles;
  double carrier_step_cycles;
};

/// Adds the sum of the terms, on the carrier, to the tile.
void modulate(std::span<const Term> terms, const Sweep& sweep, Tile& tile);

}  // namespace perigee::sim
