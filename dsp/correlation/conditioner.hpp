#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/correlation/baseband.hpp"

namespace perigee::dsp {

/// Turns samples of any amplitude into a `Baseband`: it removes the DC offset, levels the gain, moves the carrier to
/// 0 Hz and rounds to four bits, which costs under 0.1 dB.
class Conditioner {
 public:
  /// The gain and the offset change only between blocks of this many samples.
  static constexpr std::size_t block_samples = 4096;

  /// `carrier_hz` is where the carrier lies in the samples.
  Conditioner(double rate_hz, double carrier_hz);

  /// Takes whole blocks, except at the end of the stream, where a last part of a column is dropped.
  void process(std::span<const std::complex<float>> samples, Baseband& baseband);

 private:
  void process_block(std::span<const std::complex<float>> block, Baseband& baseband);
  void level_afresh(std::span<const std::complex<float>> block);

  double cycles_per_sample_;
  /// The mixer's turn from the start of a block. Empty if the carrier is at 0 Hz already.
  std::vector<std::complex<float>> mixer_;
  double mixer_cycles_ = 0;

  std::complex<double> offset_;
  double gain_ = 0;
  double blocks_averaged_ = 0;
  double max_blocks_averaged_;

  std::size_t dither_start_ = 0;
  std::vector<std::int8_t> pairs_;
};

}  // namespace perigee::dsp
