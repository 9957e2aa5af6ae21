#pragma once

#include <array>
#include <cstddef>

namespace perigee::sim {

/// The widest vector that the kernels use, in floats.
inline constexpr std::size_t max_lanes = 16;

/// A run of samples that stays in the processor's nearest cache while every signal is added to it.
struct Tile {
  static constexpr std::size_t size = 2048;

  alignas(64) std::array<float, size> i;
  alignas(64) std::array<float, size> q;
};

/// A phase that grows evenly over a tile. Even in orbit, that follows the range to a few micrometres.
struct Ramp {
  double start = 0;
  /// For each sample.
  double step = 0;

  [[nodiscard]] static Ramp between(double start, double end) { return {start, (end - start) / Tile::size}; }
};

}  // namespace perigee::sim
