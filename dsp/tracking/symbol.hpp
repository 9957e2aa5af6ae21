#pragma once

#include <cstdint>

namespace perigee::dsp {

/// One symbol of a message, as the tracker saw it.
struct Symbol {
  /// The code period that follows it.
  std::int64_t end_period;
  /// Positive for 0, unless a Costas loop holds the carrier upside down.
  float value;
  /// Counts the stretches of unbroken phase lock.
  int arc;
  /// The pilot's secondary code ends with it, which is all that marks the frames of L1C and B1C.
  bool ends_pattern = false;
};

}  // namespace perigee::dsp
