#pragma once

#include <cstdint>

#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// White Gaussian noise: xoshiro128++ (Blackman and Vigna) in each lane, through the Box-Muller transform. The tails
/// reach 6.6 standard deviations.
class NoiseGenerator {
 public:
  using State = std::array<std::array<std::uint32_t, max_lanes>, 4>;

  /// Each `stream` of a seed is independent of the others, so blocks can be made in any order.
  NoiseGenerator(std::uint64_t seed, std::uint64_t stream);

  /// `sigma` is that of I and of Q.
  void fill(Tile& tile, float sigma);

 private:
  alignas(64) State state_{};
};

}  // namespace perigee::sim
