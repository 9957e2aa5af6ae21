#pragma once

#include <array>
#include <cstddef>

namespace perigee::sim {

/// The widest vector that the kernels use, in floats.
inline constexpr std::size_t max_lanes = 16;

/// A run of samples that stays in the processor's nearest cache while every signal is added to it.
struct Tile {
  static constexpr std::size_t size = 2048;

  // A vector that starts at the last sample must fit.
  alignas(64) std::array<float, size + max_lanes> i{};
  alignas(64) std::array<float, size + max_lanes> q{};
};

}  // namespace perigee::sim
