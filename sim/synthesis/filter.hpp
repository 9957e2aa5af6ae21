#pragma once

#include <span>
#include <vector>

#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// The front end's low-pass filter, which takes `factor` samples for each that it gives. It is a sinc in a Kaiser
/// window: flat to 0.4 of the bandwidth on either side, 6 dB down at 0.5, and 60 dB down from 0.6.
class Filter {
 public:
  /// `bandwidth` is two-sided, as a share of the rate that it gives.
  Filter(double bandwidth, int factor);

  /// How many samples the input must start before the output, for the filter to delay nothing.
  [[nodiscard]] int lead() const { return lead_; }
  /// The share of white noise's power that passes.
  [[nodiscard]] double noise_gain() const;

  /// `input` has `factor` tiles and one more, which is the first of the next call.
  void apply(std::span<const Tile> input, Tile& output) const;

 private:
  int factor_;
  int lead_;
  /// For each phase p of the input, the taps p, p + factor, and so on.
  std::vector<std::vector<float>> branches_;
};

/// Multiplies the tile by a carrier.
void shift_frequency(Tile& tile, Ramp cycles);

}  // namespace perigee::sim
