#include "dsp/fec/convolutional.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

namespace perigee::dsp {
namespace {

constexpr unsigned states = 1U << convolutional_tail_bits;

/// The two symbols, G1 in the upper bit, for a window of seven bits whose newest is on top.
constexpr auto symbol_pairs = [] {
  std::array<std::uint8_t, 2 * states> pairs{};
  for (unsigned window = 0; window < pairs.size(); ++window) {
    pairs[window] =
        static_cast<std::uint8_t>(2 * (std::popcount(window & 0171) & 1) + (std::popcount(window & 0133) & 1));
  }
  return pairs;
}();

}  // namespace

Bits convolve(std::span<const std::uint8_t> bits) {
  Bits symbols;
  symbols.reserve(2 * bits.size());
  unsigned window = 0;
  for (const unsigned bit : bits) {
    window = (window >> 1) | (bit * states);
    symbols.push_back(symbol_pairs[window] >> 1);
    symbols.push_back(symbol_pairs[window] & 1);
  }
  return symbols;
}

Bits viterbi_decode(std::span<const float> symbols) {
  std::array<float, states> score{};
  std::fill(score.begin() + 1, score.end(), -std::numeric_limits<float>::infinity());

  // Bit s of a step's word is the oldest bit of the best window that led to state s.
  std::vector<std::uint64_t> choices(symbols.size() / 2);
  for (std::size_t step = 0; step < choices.size(); ++step) {
    const float g1 = symbols[2 * step];
    const float g2 = symbols[2 * step + 1];
    const std::array<float, 4> agreement{g1 + g2, g1 - g2, g2 - g1, -g1 - g2};
    const auto previous = score;
    for (unsigned state = 0; state < states; ++state) {
      const unsigned window = 2 * state;
      const float with_zero = previous[window % states] + agreement[symbol_pairs[window]];
      const float with_one = previous[window % states + 1] + agreement[symbol_pairs[window + 1]];
      score[state] = std::max(with_zero, with_one);
      choices[step] |= static_cast<std::uint64_t>(with_one > with_zero) << state;
    }
  }

  Bits bits(choices.size());
  std::uint64_t state = 0;
  for (std::size_t step = choices.size(); step-- > 0;) {
    bits[step] = state >= states / 2;
    state = (2 * state + ((choices[step] >> state) & 1)) % states;
  }
  return bits;
}

}  // namespace perigee::dsp
