#pragma once

#include <span>
#include <string_view>

#include "core/bits.hpp"

namespace perigee::nav {

// A string of L1OF and L2OF is 200 symbols of 10 ms: its 85 bits in a relative code, each as itself and then its
// opposite (the meander), and after them the time mark.

inline constexpr std::string_view glonass_time_mark = "111110001101110101000010010110";
inline constexpr int glonass_string_symbols = 200;

[[nodiscard]] Bits encode_glonass_symbols(std::span<const std::uint8_t> string);

/// The bits in the soft symbols before a time mark, of either polarity.
[[nodiscard]] Bits decode_glonass_symbols(std::span<const float> symbols);

/// The chance, by the same symbols, that two bits of the relative code are wrong. Each spoils two neighbours in the
/// string, and the Hamming code misses about one in three such double errors. It is large for what is no meander.
[[nodiscard]] double chance_of_two_wrong_levels(std::span<const float> symbols);

}  // namespace perigee::nav
