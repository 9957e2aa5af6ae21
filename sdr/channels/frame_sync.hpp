#pragma once

#include <optional>
#include <vector>

#include "dsp/signal_table.hpp"
#include "dsp/tracking/symbol.hpp"
#include "nav/messages/message.hpp"

namespace perigee::sdr {

struct Frame {
  nav::CheckedFrame checked;
  /// The code period in which it began.
  std::int64_t first_period;
  /// The stretch of phase lock that held all of it, if one did.
  std::optional<int> arc;
};

/// Finds frames in a stream of symbols. It keeps no notion of being in step: every symbol may end a frame, and the
/// frame's own checks decide.
class FrameSync {
 public:
  explicit FrameSync(const dsp::Signal& signal);

  [[nodiscard]] std::optional<Frame> add(const dsp::Symbol& symbol);

  /// Whether the symbols are upside down, if the latest of them, which end at this time of week, are a frame's
  /// preamble. A channel that knows the time need not wait for the rest of the frame.
  [[nodiscard]] std::optional<bool> inverted_preamble(double time_of_week_s) const;

 private:
  struct Framing {
    std::size_t symbols;
    /// Of frames that start at multiples of their length. Empty where a pilot tells the sign.
    std::string_view preamble;
    std::optional<nav::CheckedFrame> (*check)(std::span<const float> symbols);
  };
  [[nodiscard]] static Framing framing_of(MessageId message);

  Framing framing_;
  const dsp::Signal* signal_;
  std::vector<float> values_;
  int arc_ = 0;
  std::size_t symbols_in_arc_ = 0;
};

}  // namespace perigee::sdr
