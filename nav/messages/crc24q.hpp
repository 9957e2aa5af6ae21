#pragma once

#include <cstdint>
#include <span>

namespace perigee::nav {

/// The check sum of Galileo's messages and of every modern one. Data followed by its CRC gives zero.
[[nodiscard]] constexpr std::uint32_t crc24q(std::span<const std::uint8_t> bits) {
  constexpr std::uint32_t polynomial = 0x1864CFB;
  std::uint32_t remainder = 0;
  for (const std::uint32_t bit : bits) {
    remainder = (remainder << 1) ^ (bit << 24);
    if ((remainder >> 24) != 0) remainder ^= polynomial;
  }
  return remainder;
}

}  // namespace perigee::nav
