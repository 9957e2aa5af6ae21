#include "dsp/fec/convolutional.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>

#include "dsp/fec/soft_symbols.hpp"

namespace perigee::dsp {
namespace {

constexpr unsigned states = convolutional_states;

/// The two symbols, G1 in the upper bit, for a window of seven bits whose newest is on top.
constexpr auto symbol_pairs = [] {
  std::array<std::uint8_t, 2 * states> pairs{};
  for (unsigned window = 0; window < pairs.size(); ++window) {
    pairs[window] =
        static_cast<std::uint8_t>(2 * (std::popcount(window & 0171) & 1) + (std::popcount(window & 0133) & 1));
  }
  return pairs;
}();

/// Extends the best path into each state by one bit. Bit s of the result is the oldest bit of the window that led to
/// state s.
std::uint64_t add_compare_select(std::array<float, states>& scores, float g1, float g2) {
  const std::array<float, 4> agreement{g1 + g2, g1 - g2, g2 - g1, -g1 - g2};
  const auto previous = scores;
  std::uint64_t choices = 0;
  for (unsigned state = 0; state < states; ++state) {
    const unsigned window = 2 * state;
    const float with_zero = previous[window % states] + agreement[symbol_pairs[window]];
    const float with_one = previous[window % states + 1] + agreement[symbol_pairs[window + 1]];
    scores[state] = std::max(with_zero, with_one);
    choices |= static_cast<std::uint64_t>(with_one > with_zero) << state;
  }
  return choices;
}

unsigned state_before(unsigned state, std::uint64_t choices) { return (2 * state + ((choices >> state) & 1)) % states; }

std::uint8_t newest_bit(unsigned state) { return state >= states / 2; }

}  // namespace

Bits ConvolutionalEncoder::encode(std::span<const std::uint8_t> bits) {
  const int first = order_ == SymbolOrder::g1_first ? 1 : 0;
  Bits symbols;
  symbols.reserve(2 * bits.size());
  for (const unsigned bit : bits) {
    window_ = (window_ >> 1) | (bit * states);
    for (const int place : {first, 1 - first}) symbols.push_back((symbol_pairs[window_] >> place) & 1);
  }
  return symbols;
}

Bits viterbi_decode(std::span<const float> symbols) {
  std::array<float, states> scores{};
  std::fill(scores.begin() + 1, scores.end(), -std::numeric_limits<float>::infinity());
  std::vector<std::uint64_t> choices(symbols.size() / 2);
  for (std::size_t step = 0; step < choices.size(); ++step) {
    choices[step] =
        add_compare_select(scores, lost_unless_finite(symbols[2 * step]), lost_unless_finite(symbols[2 * step + 1]));
  }

  Bits bits(choices.size());
  unsigned state = 0;
  for (std::size_t step = choices.size(); step-- > 0;) {
    bits[step] = newest_bit(state);
    state = state_before(state, choices[step]);
  }
  return bits;
}

std::optional<std::uint8_t> ViterbiStream::push(float symbol) {
  if (!first_of_pair_) {
    first_of_pair_ = lost_unless_finite(symbol);
    return std::nullopt;
  }
  float g1 = *first_of_pair_;
  float g2 = lost_unless_finite(symbol);
  first_of_pair_.reset();
  if (order_ == SymbolOrder::g2_first) std::swap(g1, g2);
  advance(g1, g2);
  if (held_bits_ == delay_bits) return static_cast<std::uint8_t>(best_path_ >> delay_bits);
  ++held_bits_;
  return std::nullopt;
}

Bits ViterbiStream::pending() const {
  Bits bits;
  for (int age = held_bits_; age-- > 0;) bits.push_back((best_path_ >> age) & 1);
  return bits;
}

void ViterbiStream::revise(std::span<std::uint8_t> bits) const {
  const auto latest = bits.last<delay_bits + 1>();
  for (int age = 0; age <= delay_bits; ++age) latest[delay_bits - age] = (best_path_ >> age) & 1;
}

void ViterbiStream::advance(float g1, float g2) {
  const std::uint64_t choices = add_compare_select(scores_, g1, g2);
  const auto previous = paths_;
  for (unsigned state = 0; state < states; ++state) {
    paths_[state] = (previous[state_before(state, choices)] << 1) | newest_bit(state);
  }
  const auto best = std::ranges::max_element(scores_) - scores_.begin();
  best_path_ = paths_[best];
  const float gain = scores_[best];
  for (float& score : scores_) score -= gain;

  // A contradicted symbol takes its size off the score instead of adding it.
  constexpr double memory = 1 - 1.0 / 256;
  const float size = std::abs(g1) + std::abs(g2);
  contradicted_ = memory * contradicted_ + (size - gain) / 2;
  size_ = memory * size_ + size;
}

}  // namespace perigee::dsp
