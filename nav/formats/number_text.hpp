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
void append_fixed(std::string& text, double value, std::size_t width = 0) {
  double scale = 1;
  for (int i = 0; i < decimals; ++i) scale *= 10;
  auto units = static_cast<std::uint64_t>(std::llrint(std::abs(value) * scale));
  std::array<char, 24> digits{};
  std::size_t first = digits.size();
  for (int place = 0; place <= decimals || units != 0; ++place, units /= 10) {
    if (place == decimals) digits[--first] = '.';
    digits[--first] = static_cast<char>('0' + units % 10);
  }
  if (std::signbit(value)) digits[--first] = '-';
  const std::size_t length = digits.size() - first;
  if (width > length) text.append(width - length, ' ');
  text.append(&digits[first], length);
}

/// Appends what "%19.12E" gives, the long number of RINEX.
inline void append_scientific(std::string& text, double value) {
  constexpr std::ptrdiff_t width = 19;
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), value, std::chars_format::scientific, 12).ptr;
  std::replace(digits.begin(), end, 'e', 'E');
  text.append(std::max<std::ptrdiff_t>(width - (end - digits.begin()), 0), ' ').append(digits.begin(), end);
}

}  // namespace perigee::nav
