#pragma once

#include <cstdint>

#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// White Gaussian noise, with `sigma` in I and in Q: xoshiro128++ (Blackman and Vigna) in each lane, through the
/// Box-Muller transform. The tails reach 6.6 standard deviations. Each `stream` of a seed is independent of the others,
/// so tiles can be made in any order.
void fill_with_noise(Tile& tile, std::uint64_t seed, std::uint64_t stream, float sigma);

}  // namespace perigee::sim
