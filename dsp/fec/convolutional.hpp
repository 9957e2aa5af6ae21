#pragma once

#include <span>

#include "core/bits.hpp"

namespace perigee::dsp {

// The rate-1/2 code of constraint length 7 with polynomials 171 and 133 (octal), sent in that order.

/// Zeros that bring the encoder back to its starting state.
inline constexpr int convolutional_tail_bits = 6;

[[nodiscard]] Bits convolve(std::span<const std::uint8_t> bits);

/// The most likely bits, tail included, of a block that starts and ends in the zero state. A positive symbol stands
/// for 0, and its size for the confidence.
[[nodiscard]] Bits viterbi_decode(std::span<const float> symbols);

}  // namespace perigee::dsp
