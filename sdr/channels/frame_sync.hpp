#pragma once

#include <optional>
#include <vector>

#include "core/sliding_window.hpp"
#include "dsp/signal_table.hpp"
#include "dsp/tracking/symbol.hpp"
#include "sdr/frames/framing.hpp"

namespace perigee::sdr {

struct Frame {
  nav::CheckedFrame checked;
  /// The code period in which it began.
  std::int64_t first_period;
  /// The stretch of phase lock that held all of it, if one did.
  std::optional<int> arc;
  /// It began on a whole second of GPS time, as all do but D2's subframes 2 to 5.
  bool on_whole_second = true;
};

/// Finds frames in a stream of symbols of either polarity. A frame is decoded where its pattern shows, or where an
/// earlier frame says that one is due, and its own checks decide. Frames do not overlap, so while they keep coming
/// nothing is tried between them.
class FrameSync {
 public:
  /// `signal` is the satellite's own row, and must outlive this.
  explicit FrameSync(const dsp::Signal& signal);

  /// A frame comes with its last symbol. One of CNAV, SBAS or L3OC whose last bits were in doubt comes a little later.
  [[nodiscard]] std::optional<Frame> add(const dsp::Symbol& symbol);

  /// Whether the symbols are upside down, if the latest of them, which end at this time of week, are a frame's
  /// preamble. A channel that knows the time need not wait for the rest of the frame. Empty where a pilot tells.
  [[nodiscard]] std::optional<bool> inverted_preamble(double time_of_week_s) const;

 private:
  /// Decodes a code that runs on, for one of the two ways to pair the symbols.
  struct Pairing {
    dsp::ViterbiStream viterbi;
    SlidingWindow<std::uint8_t> bits;
  };
  struct Found {
    nav::CheckedFrame checked;
    /// How many symbols have come since its last.
    int age = 0;
  };

  [[nodiscard]] std::optional<Found> find_block(bool ends_pattern);
  [[nodiscard]] std::optional<Found> decode_block(bool inverted);
  [[nodiscard]] std::optional<Found> find_in_running_code(float value);

  const dsp::Signal* signal_;
  Framing framing_;
  SlidingWindow<float> values_;
  std::vector<float> upright_;
  std::vector<Pairing> pairings_;

  /// The symbols since the end of the last frame, or else since the stream began or was broken.
  std::int64_t unused_symbols_ = 0;
  bool after_a_frame_ = false;
  std::optional<std::int64_t> end_period_;
  int arc_ = 0;
  std::int64_t symbols_in_arc_ = 0;
};

}  // namespace perigee::sdr
