#pragma once

#include <optional>

#include "dsp/acquisition/snapshot.hpp"

namespace perigee::sdr {

/// A satellite that one of its signals has shown.
struct Lead {
  dsp::Detection detection;
  /// Of a frequency channel, once its message has told it.
  std::optional<int> slot;

  /// Whether it is the satellite that has this PRN on another signal.
  [[nodiscard]] bool is(const dsp::Signal& signal, int prn) const {
    const dsp::Signal& own = dsp::signal_of(detection.signal);
    if (own.system != signal.system) return false;
    return own.has_channels() == signal.has_channels() ? detection.prn == prn : slot == prn;
  }
};

}  // namespace perigee::sdr
