#pragma once

#include <optional>
#include <span>

#include "core/bits.hpp"

namespace perigee::dsp {

// The BCH(15,11) coding of BeiDou's D1 and D2. On the message's side, a subframe has the ICD's numbering: ten words of
// 30 bits, the first with 26 bits of data and 4 of parity, the others with 22 and 8. On the air the two codewords of
// each later word alternate bit by bit.

inline constexpr std::size_t beidou_subframe_bits = 300;

/// Computes the parity, whatever `subframe` holds in its place, and interleaves.
[[nodiscard]] Bits encode_beidou_subframe(std::span<const std::uint8_t> subframe);

/// The most likely subframe, parity included, from upright soft symbols. These messages have no CRC, and any 15 bits
/// are within one of a codeword, so only the soft values can tell of a failure: the result is empty unless they make it
/// that certain. The first 15 bits, with the preamble, are not coded and not vouched for.
[[nodiscard]] std::optional<Bits> decode_beidou_subframe(std::span<const float> symbols, double certainty = 0.99);

}  // namespace perigee::dsp
