#include "dsp/fec/beidou_subframe.hpp"

#include <algorithm>
#include <array>

#include "dsp/fec/soft_symbols.hpp"

namespace perigee::dsp {
namespace {

constexpr int length = 15;
constexpr int data_bits = 11;
constexpr int parity_bits = length - data_bits;
constexpr int word_bits = 2 * length;
constexpr int codewords = 19;
constexpr unsigned syndromes = 1U << parity_bits;

/// What each bit of a codeword adds to the syndrome: x^(14 - i) modulo x^4 + x + 1.
constexpr auto syndrome_of_bit = [] {
  std::array<unsigned, length> powers{};
  unsigned power = 1;
  for (int i = length; i-- > 0;) {
    powers[i] = power;
    power = (power << 1) ^ (power >= syndromes / 2 ? 0b10011 : 0);
  }
  return powers;
}();

struct Place {
  int in_subframe;
  int on_air;
};

/// Of bit `i` of a codeword. Codeword 0 ends the first word, and each later word holds two.
constexpr Place place_of(int codeword, int i) {
  if (codeword == 0) return {length + i, length + i};
  const int word_start = (codeword + 1) / 2 * word_bits;
  const int half = (codeword + 1) % 2;
  const int offset = i < data_bits ? half * data_bits + i : data_bits + half * parity_bits + i;
  return {word_start + offset, word_start + 2 * i + half};
}

/// The codeword that agrees best with the symbols, bit i in bit i: Wolf's trellis, whose state is the syndrome so far.
unsigned best_codeword(std::span<const float> symbols, int codeword) {
  struct Path {
    float cost = INFINITY;
    unsigned bits = 0;
  };
  std::array<Path, syndromes> paths{Path{0, 0}};
  for (int i = 0; i < length; ++i) {
    const auto previous = paths;
    for (unsigned syndrome = 0; syndrome < syndromes; ++syndrome) {
      const Path& before = previous[syndrome ^ syndrome_of_bit[i]];
      const Path with_one{before.cost + symbols[place_of(codeword, i).on_air], before.bits | (1U << i)};
      if (with_one.cost < paths[syndrome].cost) paths[syndrome] = with_one;
    }
  }
  return paths[0].bits;
}

/// The chance that a decision was right. `margins` are the symbols times the decided signs. Every other codeword
/// differs from the decided one by a codeword, and the same trellis adds up their likelihoods.
double probability_right(std::span<const float, length> margins, double log_odds_per_margin) {
  std::array<double, syndromes> sums{1};
  for (int i = 0; i < length; ++i) {
    const double odds_of_flip = std::exp(-std::clamp(log_odds_per_margin * margins[i], -40.0, 40.0));
    const auto previous = sums;
    for (unsigned syndrome = 0; syndrome < syndromes; ++syndrome) {
      sums[syndrome] += odds_of_flip * previous[syndrome ^ syndrome_of_bit[i]];
    }
  }
  return 1 / sums[0];
}

/// The margins' mean is the signal's amplitude and their scatter the noise. Lost symbols show neither.
double probability_all_right(std::span<const float> margins) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (const double margin : margins) {
    count += margin != 0 ? 1 : 0;
    sum += margin;
    squares += margin * margin;
  }
  if (count == 0) return 0;
  const double amplitude = sum / count;
  const double variance = std::max(squares / count - amplitude * amplitude, 1e-6);
  double probability = 1;
  for (int codeword = 0; codeword < codewords; ++codeword) {
    probability *= probability_right(margins.subspan(codeword * length).first<length>(), 2 * amplitude / variance);
  }
  return probability;
}

}  // namespace

Bits encode_beidou_subframe(std::span<const std::uint8_t> subframe) {
  require_length(subframe.size(), beidou_subframe_bits);
  Bits symbols(subframe.begin(), subframe.end());
  for (int codeword = 0; codeword < codewords; ++codeword) {
    unsigned syndrome = 0;
    for (int i = 0; i < length; ++i) {
      const Place place = place_of(codeword, i);
      // Each parity bit clears one bit of the syndrome.
      const bool bit = i < data_bits ? subframe[place.in_subframe] != 0 : (syndrome & syndrome_of_bit[i]) != 0;
      if (bit) syndrome ^= syndrome_of_bit[i];
      symbols[place.on_air] = bit;
    }
  }
  return symbols;
}

std::optional<Bits> decode_beidou_subframe(std::span<const float> symbols, double certainty) {
  require_length(symbols.size(), beidou_subframe_bits);
  const std::vector<float> level = levelled(symbols);
  Bits subframe(beidou_subframe_bits);
  for (int i = 0; i < length; ++i) subframe[i] = level[i] < 0;

  std::array<float, codewords * length> margins{};
  for (int codeword = 0; codeword < codewords; ++codeword) {
    const unsigned bits = best_codeword(level, codeword);
    for (int i = 0; i < length; ++i) {
      const Place place = place_of(codeword, i);
      const bool bit = ((bits >> i) & 1) != 0;
      subframe[place.in_subframe] = bit;
      margins[codeword * length + i] = bit ? -level[place.on_air] : level[place.on_air];
    }
  }
  if (probability_all_right(margins) < certainty) return std::nullopt;
  return subframe;
}

}  // namespace perigee::dsp
