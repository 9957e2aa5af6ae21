#pragma once

#include <cstdint>
#include <span>

#include "dsp/modulation/constellation.hpp"
#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

// Every signal is drawn in one way. Square waves and chips each set some bits of a sample's index, the index picks a
// point of a constellation, and the point goes onto the carrier.

inline constexpr std::size_t max_waves = 3;
inline constexpr std::size_t max_codes = 3;

/// A constellation laid out for vectors. Its first `waves` inputs are square waves.
struct PointTable {
  static constexpr std::size_t capacity = 128;

  PointTable(const dsp::Constellation& points, std::size_t wave_count);

  alignas(64) std::array<float, capacity> i{};
  alignas(64) std::array<float, capacity> q{};
  std::size_t size;
  std::size_t waves;
  /// Points on one line are turned onto the real axis, which halves the work, and the carrier is turned back by this.
  double turn_cycles = 0;
  bool is_real = true;
};

/// A byte for each chip of a tile, which holds that code's bits of the index. A vector of samples gets its chips from
/// one load and one byte shuffle.
struct ChipRun {
  /// A sample is at most two chips long, and both writing and reading run over by less than a vector.
  alignas(64) std::array<std::uint8_t, 2 * Tile::size + 128> chips;
  /// It starts within the first chip.
  Ramp phase_chips;
};

/// What one signal does throughout one tile.
struct Sweep {
  std::span<const ChipRun> codes;
  /// Each gives a 0 in the first half of its cycle.
  std::array<Ramp, max_waves> wave_cycles;
  Ramp carrier_cycles;
  float amplitude = 1;
};

/// Adds the signal to the tile.
void modulate(const PointTable& table, const Sweep& sweep, Tile& tile);

/// Adds a bare carrier.
void add_tone(Ramp cycles, float amplitude, Tile& tile);

/// Writes `from` xor `flips`. Both sides need room for `chip_overrun` bytes more.
void copy_flipped(std::span<const std::uint8_t> from, std::uint8_t flips, std::uint8_t* to);
inline constexpr std::size_t chip_overrun = 64;

}  // namespace perigee::sim
