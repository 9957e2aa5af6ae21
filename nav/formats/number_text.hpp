#pragma once

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <string>

namespace perigee::nav {

/// Appends what "%*.*f" gives, but for the rounding of a near tie, in a tenth of the time. With its decimals the value
/// must have under 18 digits.
template <int decimals>
void append_fixed(std::string& text, double value, std::ptrdiff_t width = 0) {
  constexpr auto scale = [] {
    std::uint64_t power = 1;
    for (int i = 0; i < decimals; ++i) power *= 10;
    return power;
  }();
  const auto units = static_cast<std::uint64_t>(std::llrint(std::abs(value) * static_cast<double>(scale)));
  std::array<char, 24> digits{'-'};
  char* point = std::to_chars(digits.begin() + (std::signbit(value) ? 1 : 0), digits.end(), units / scale).ptr;
  // A leading one keeps the decimals' zeros, and gives way to the point.
  char* end = std::to_chars(point, digits.end(), scale + units % scale).ptr;
  *point = '.';
  text.append(std::max<std::ptrdiff_t>(width - (end - digits.begin()), 0), ' ')
      .append(digits.data(), end - digits.data());
}

/// Appends what "%19.12E" gives, the long number of RINEX.
inline void append_scientific(std::string& text, double value) {
  constexpr std::ptrdiff_t width = 19;
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific, 12).ptr;
  std::replace(digits.begin(), end, 'e', 'E');
  text.append(std::max<std::ptrdiff_t>(width - (end - digits.begin()), 0), ' ')
      .append(digits.data(), end - digits.data());
}

}  // namespace perigee::nav
