#pragma once

#include "dsp/sample_packing.hpp"
#include "sdr/input/layout.hpp"

namespace perigee::sdr {

/// Picks one stream's samples out of repeats of a pattern.
class PatternUnpacker {
 public:
  PatternUnpacker(const Pattern& pattern, const dsp::SampleFormat& format);

  /// In one repeat.
  [[nodiscard]] std::size_t bytes() const { return bytes_; }
  [[nodiscard]] std::size_t samples() const { return components_.size() / format_.components(); }

  /// `bytes` holds whole repeats. Fills the front of `samples`.
  void unpack(std::span<const std::uint8_t> bytes, std::span<std::complex<float>> samples) const;

 private:
  /// The bits of a component that lie side by side in one byte.
  struct Piece {
    int byte;
    int shift;
    int bits;
  };
  using Pieces = std::vector<Piece>;

  [[nodiscard]] static Pieces pieces_of(const BitAddresses& addresses);
  /// Unpacks one component of every repeat to every `stride`th float.
  void gather(const Pieces& pieces, std::span<const std::uint8_t> bytes, float* floats, std::size_t stride) const;

  dsp::SampleFormat format_;
  std::size_t bytes_;
  std::vector<Pieces> components_;
  /// By code, for components of up to 16 bits.
  std::vector<float> levels_;
  /// The fast way, where the pattern holds nothing but this stream in a plain format.
  std::optional<dsp::Unpacker> plain_;
};

}  // namespace perigee::sdr
