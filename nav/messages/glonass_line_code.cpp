#include "nav/messages/glonass_line_code.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::nav {

Bits encode_glonass_symbols(std::span<const std::uint8_t> string) {
  Bits symbols;
  std::uint8_t level = 0;
  for (const std::uint8_t bit : string) {
    level ^= bit;
    symbols.push_back(level);
    symbols.push_back(level ^ 1);
  }
  for (const char digit : glonass_time_mark) symbols.push_back(digit == '1');
  return symbols;
}

Bits decode_glonass_symbols(std::span<const float> symbols) {
  const auto level = [&](std::size_t bit) { return symbols[2 * bit] < symbols[2 * bit + 1]; };
  // The first bit is always zero, and only sets the level.
  Bits string(symbols.size() / 2);
  for (std::size_t i = 1; i < string.size(); ++i) string[i] = level(i) != level(i - 1);
  return string;
}

double chance_of_two_wrong_levels(std::span<const float> symbols) {
  // The difference of a bit's two symbols holds the signal, and their sum only the noise.
  double sizes = 0;
  double noise_squares = 0;
  for (std::size_t i = 0; i + 1 < symbols.size(); i += 2) {
    sizes += std::abs(symbols[i] - symbols[i + 1]);
    noise_squares += std::pow(symbols[i] + symbols[i + 1], 2);
  }
  if (sizes == 0) return 1;
  const double log_odds_per_size = 2 * sizes / std::max(noise_squares, 1e-9 * sizes * sizes);
  double odds_of_one = 0;
  double odds_of_two = 0;
  for (std::size_t i = 0; i + 1 < symbols.size(); i += 2) {
    const double odds = std::exp(-log_odds_per_size * std::abs(symbols[i] - symbols[i + 1]));
    odds_of_two += odds * odds_of_one;
    odds_of_one += odds;
  }
  return odds_of_two / (1 + odds_of_two);
}

}  // namespace perigee::nav
