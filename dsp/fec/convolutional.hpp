#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/bits.hpp"

namespace perigee::dsp {

// The rate-1/2 code of constraint length 7 with polynomials G1 = 171 and G2 = 133 (octal). A positive symbol stands for
// 0, and its size for the confidence. Nearly any symbols lie close to some codeword, so it takes the message's CRC to
// tell whether the bits are right.

/// Zeros that bring the encoder back to its starting state.
inline constexpr int convolutional_tail_bits = 6;
inline constexpr unsigned convolutional_states = 1U << convolutional_tail_bits;

/// The share of the symbols' size that a decoded path contradicts is 0 without noise and 0.03 at an Eb/N0 of 2 dB.
/// From this value on decoding has failed: noise or wrong pairs give 0.07 and more.
inline constexpr double greatest_misfit = 0.055;

/// CNAV and SBAS send G1 first, GLONASS L3OC G2.
enum class SymbolOrder { g1_first, g2_first };

/// Starts in the zero state, and runs on from one message to the next.
class ConvolutionalEncoder {
 public:
  explicit ConvolutionalEncoder(SymbolOrder order = SymbolOrder::g1_first) : order_(order) {}

  [[nodiscard]] Bits encode(std::span<const std::uint8_t> bits);

 private:
  SymbolOrder order_;
  unsigned window_ = 0;
};

/// One block from the zero state, G1 first.
[[nodiscard]] inline Bits convolve(std::span<const std::uint8_t> bits) { return ConvolutionalEncoder().encode(bits); }

/// The most likely bits, tail included, of a block that starts and ends in the zero state.
[[nodiscard]] Bits viterbi_decode(std::span<const float> symbols);

/// Decodes a stream without end, joined at any bit. Inverted symbols give inverted bits. Where it is not known which
/// symbols make a pair, run a second decoder one symbol later and compare their `misfit`.
class ViterbiStream {
 public:
  /// Nine constraint lengths, after which the survivors have all but surely merged.
  static constexpr int delay_bits = 63;

  explicit ViterbiStream(SymbolOrder order = SymbolOrder::g1_first) : order_(order) {}

  /// Every second symbol gives the bit that was sent `delay_bits` earlier, once there is one.
  std::optional<std::uint8_t> push(float symbol);

  /// The best guess at the bits that `push` still holds back.
  [[nodiscard]] Bits pending() const;

  /// Overwrites the last 64 of `bits` with the best guess at the latest bits, held back or not.
  void revise(std::span<std::uint8_t> bits) const;
  [[nodiscard]] bool is_between_pairs() const { return !first_of_pair_; }

  /// Of the best path, over the last few hundred bits. See `greatest_misfit`.
  [[nodiscard]] double misfit() const { return size_ > 0 ? contradicted_ / size_ : 1; }

 private:
  void advance(float g1, float g2);

  SymbolOrder order_;
  std::optional<float> first_of_pair_;
  /// Relative to the best.
  std::array<float, convolutional_states> scores_{};
  /// The last 64 bits of the best path into each state, the newest lowest.
  std::array<std::uint64_t, convolutional_states> paths_{};
  std::uint64_t best_path_ = 0;
  int held_bits_ = 0;
  double contradicted_ = 0;
  double size_ = 0;
};

}  // namespace perigee::dsp
