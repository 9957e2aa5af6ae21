#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/sample_format.hpp"

namespace perigee::dsp {

// Components here are 1, 2 or 4 bits wide, or whole bytes, and the samples of one call fill whole bytes.

/// Turns bytes into samples on the format's own scale. Real samples get no imaginary part.
class Unpacker {
 public:
  explicit Unpacker(const SampleFormat& format);

  /// Fills `samples` from the front of `bytes`.
  void unpack(std::span<const std::uint8_t> bytes, std::span<std::complex<float>> samples) const;

 private:
  SampleFormat format_;
  /// For components of up to eight bits: the floats that each value of a byte becomes.
  std::vector<float> byte_table_;
};

/// Rounds each component to the nearest level of the format, saturating. A real format takes the real parts.
class Packer {
 public:
  explicit Packer(const SampleFormat& format);

  /// Fills the front of `bytes`.
  void pack(std::span<const std::complex<float>> samples, std::span<std::uint8_t> bytes) const;

 private:
  SampleFormat format_;
  /// For components of up to 16 bits: the code of each level, from the lowest up.
  std::vector<std::uint16_t> codes_;
};

}  // namespace perigee::dsp
