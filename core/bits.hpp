#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace perigee {

/// Chips, symbols or message bits: one 0 or 1 in each element, in the order of transmission.
using Bits = std::vector<std::uint8_t>;

/// On the air 0 is +1 and 1 is -1, so the xor of bits is the product of their signs.
[[nodiscard]] constexpr int sign_of_bit(std::uint8_t bit) { return 1 - 2 * bit; }

/// "0110" to {0, 1, 1, 0}.
[[nodiscard]] inline Bits bits_from_text(std::string_view digits) {
  Bits bits;
  for (const char digit : digits) bits.push_back(digit == '1');
  return bits;
}

/// Four bits for each digit, the most significant first.
[[nodiscard]] inline Bits bits_from_hex(std::string_view digits) {
  Bits bits;
  bits.reserve(4 * digits.size());
  for (const char digit : digits) {
    const int value = digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
    for (int shift = 3; shift >= 0; --shift) bits.push_back((value >> shift) & 1);
  }
  return bits;
}

}  // namespace perigee
