#pragma once

#include "dsp/sample_packing.hpp"
#include "sim/scenario/sample_settings.hpp"
#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// The amplifier and the analogue-to-digital converter of one band. Its gain is the one that distorts Gaussian input
/// least. Floating point without `bits` or an AGC passes unchanged.
class Converter {
 public:
  /// `variance` is what to expect of one component.
  Converter(const SampleSettings& band, double variance);

  /// Sets the gain by the power of the tiles so far, and scales this one to the expected variance. Tiles come in order.
  void level(Tile& tile);

  /// Fills `bytes`, which are no more than the tile makes.
  void convert(const Tile& tile, std::span<std::uint8_t> bytes) const;

 private:
  const SampleSettings* band_;
  dsp::Packer packer_;
  double expected_variance_;
  double measured_variance_;
  float gain_ = 1;
  /// Of the odd levels that stand for fewer bits than the format has. Zero if it does the rounding itself.
  float top_level_ = 0;
};

}  // namespace perigee::sim
