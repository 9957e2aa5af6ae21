#pragma once

#include <bit>
#include <cstdint>
#include <initializer_list>

#include "core/bits.hpp"

namespace perigee::dsp {

/// The output of a feedback shift register that starts as all ones. Stages count from 1, as in the ICDs: each chip is
/// read from the last stage, then the xor of the `taps` enters the first.
[[nodiscard]] inline Bits shift_register_sequence(int stages, std::initializer_list<int> taps, int length) {
  std::uint32_t feedback = 0;
  for (const int tap : taps) feedback |= 1U << (tap - 1);
  std::uint32_t state = ~0U;
  Bits chips(length);
  for (auto& chip : chips) {
    chip = (state >> (stages - 1)) & 1;
    state = (state << 1) | (std::popcount(state & feedback) & 1);
  }
  return chips;
}

}  // namespace perigee::dsp
