#pragma once

#include <span>
#include <string_view>

#include "core/bits.hpp"
#include "dsp/fec/convolutional.hpp"

namespace perigee::dsp {

/// How a Galileo page goes on the air: a sync pattern, then its bits and a tail, convolved and interleaved.
struct PageCoding {
  std::string_view sync;
  /// Without the tail.
  std::size_t bits;

  [[nodiscard]] constexpr std::size_t symbols() const { return sync.size() + 2 * (bits + convolutional_tail_bits); }
};

/// Of the even part and of the odd part alike.
inline constexpr PageCoding inav_coding{"0101100000", 114};

[[nodiscard]] Bits encode_page(const PageCoding& coding, std::span<const std::uint8_t> bits);

/// `symbols` are upright and start with the sync pattern.
[[nodiscard]] Bits decode_page(const PageCoding& coding, std::span<const float> symbols);

}  // namespace perigee::dsp
