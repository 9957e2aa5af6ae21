#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace perigee::dsp {

/// How the bits of one component stand for a level, with the names of the ION GNSS SDR metadata standard: sign, offset
/// binary, sign-magnitude, magnitude-sign, two's complement, offset Gray and floating point. An adjusted form (`a`) has
/// odd levels, which lie evenly about zero.
enum class Encoding : std::uint8_t { sign, ob, oba, sm, sma, ms, msa, tc, tca, og, oga, fp };

/// "TCA".
[[nodiscard]] std::string_view encoding_name(Encoding encoding);
/// Every name, for a message.
[[nodiscard]] std::string encoding_names();
[[nodiscard]] std::optional<Encoding> parse_encoding(std::string_view name);

/// Whether the encoding is defined for components of this width. The functions below take it that it is.
[[nodiscard]] bool encoding_fits(Encoding encoding, int bits);

[[nodiscard]] double level_of_code(Encoding encoding, int bits, std::uint64_t code);

/// The levels of an encoding other than floating point.
struct Levels {
  std::int64_t lowest;
  std::int64_t highest;
  int step;
};
[[nodiscard]] Levels levels_of(Encoding encoding, int bits);
/// The inverse of `level_of_code`, for one of those levels.
[[nodiscard]] std::uint64_t code_of_level(Encoding encoding, int bits, std::int64_t level);

}  // namespace perigee::dsp
