#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "dsp/fec/convolutional.hpp"
#include "nav/messages/message.hpp"

namespace perigee::sdr {

using SoftSymbols = std::span<const float>;

/// How the frames of one message lie in the stream of symbols, and how they are taken from it.
struct Framing {
  int symbols = 0;

  /// Uncoded symbols that every frame has. Where there are none, the pilot's secondary code ends with the frame, or
  /// the code runs on from frame to frame.
  std::string_view pattern;
  /// Where in the frame they start, once or twice.
  std::vector<int> pattern_starts{0};
  /// The `pattern_fit` from which a frame is worth decoding. It is higher for decoders that cost more.
  double least_fit = 0.6;

  /// From a frame's symbols, turned upright. Null where the code runs on.
  std::optional<nav::CheckedFrame> (*decode)(SoftSymbols) = nullptr;
  /// An inverted word passes the checks, so a frame that may hold a slip of half a cycle is worthless.
  bool needs_one_arc = false;

  /// Where the code runs on: from a frame's bits, of either polarity.
  std::optional<nav::CheckedFrame> (*check)(nav::BitView) = nullptr;
  dsp::SymbolOrder order = dsp::SymbolOrder::g1_first;

  /// The cosine of the angle between the pattern and the symbols in its place. It is negative if they are inverted.
  [[nodiscard]] double pattern_fit(SoftSymbols frame) const;
};

[[nodiscard]] Framing framing_of(MessageId message);

}  // namespace perigee::sdr
