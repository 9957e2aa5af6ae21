#include "dsp/sample_encoding.hpp"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <cstdlib>

#include "core/text.hpp"

namespace perigee::dsp {
namespace {

using enum Encoding;

// In the order of `Encoding`.
constexpr std::array<std::string_view, 12> names{"SIGN", "OB", "OBA", "SM", "SMA", "MS",
                                                 "MSA",  "TC", "TCA", "OG", "OGA", "FP"};

bool is_adjusted(Encoding e) { return e == sign || e == oba || e == sma || e == msa || e == tca || e == oga; }
bool has_magnitude(Encoding e) { return e == sm || e == sma || e == ms || e == msa; }

std::int64_t from_gray(std::int64_t code) {
  for (int shift = 16; shift > 0; shift /= 2) code ^= code >> shift;
  return code;
}

}  // namespace

std::string_view encoding_name(Encoding encoding) { return names.at(static_cast<std::size_t>(encoding)); }

std::string encoding_names() { return fmt::format("{}", fmt::join(names, ", ")); }

std::optional<Encoding> parse_encoding(std::string_view name) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (to_lower(names[i]) == to_lower(trim(name))) return static_cast<Encoding>(i);
  }
  return std::nullopt;
}

bool encoding_fits(Encoding encoding, int bits) {
  if (encoding == fp) return bits == 32 || bits == 64;
  if (encoding == sign) return bits == 1;
  return bits >= (is_adjusted(encoding) ? 1 : 2) && bits <= 32;
}

double level_of_code(Encoding encoding, int bits, std::uint64_t code) {
  if (encoding == fp) {
    return bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(code)) : std::bit_cast<double>(code);
  }
  const auto value = static_cast<std::int64_t>(code);
  const std::int64_t top = std::int64_t{1} << (bits - 1);
  const auto adjust = [&](std::int64_t n) { return static_cast<double>(is_adjusted(encoding) ? 2 * n + 1 : n); };
  switch (encoding) {
    case ob:
    case oba: return adjust(value - top);
    case og:
    case oga: return adjust(from_gray(value) - top);
    case sm:
    case sma: return (value & top ? -1 : 1) * adjust(value & (top - 1));
    case ms:
    case msa: return (value & 1 ? -1 : 1) * adjust(value >> 1);
    default: return adjust((value ^ top) - top);  // SIGN is one bit of TCA
  }
}

Levels levels_of(Encoding encoding, int bits) {
  const std::int64_t top = std::int64_t{1} << (bits - 1);
  if (is_adjusted(encoding)) return {.lowest = 1 - 2 * top, .highest = 2 * top - 1, .step = 2};
  return {.lowest = has_magnitude(encoding) ? 1 - top : -top, .highest = top - 1, .step = 1};
}

std::uint64_t code_of_level(Encoding encoding, int bits, std::int64_t level) {
  const std::int64_t top = std::int64_t{1} << (bits - 1);
  const std::int64_t n = (has_magnitude(encoding) ? std::abs(level) : level) >> (is_adjusted(encoding) ? 1 : 0);
  switch (encoding) {
    case ob:
    case oba: return n + top;
    case og:
    case oga: return (n + top) ^ ((n + top) >> 1);
    case sm:
    case sma: return n | (level < 0 ? top : 0);
    case ms:
    case msa: return 2 * n + (level < 0 ? 1 : 0);
    default: return n & (2 * top - 1);
  }
}

}  // namespace perigee::dsp
