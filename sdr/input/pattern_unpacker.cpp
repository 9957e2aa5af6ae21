#include "sdr/input/pattern_unpacker.hpp"

#include <algorithm>

namespace perigee::sdr {

PatternUnpacker::PatternUnpacker(const Pattern& pattern, const dsp::SampleFormat& format)
    : format_(format), bytes_(pattern.bytes) {
  for (const BitAddresses& addresses : pattern.components) components_.push_back(pieces_of(addresses));
  if (const auto plain = as_plain_format(pattern, format)) {
    plain_.emplace(*plain);
  } else if (format.bits <= 16) {
    for (unsigned code = 0; code < 1U << format.bits; ++code) {
      levels_.push_back(static_cast<float>(dsp::level_of_code(format.encoding, format.bits, code)));
    }
  }
}

PatternUnpacker::Pieces PatternUnpacker::pieces_of(const BitAddresses& addresses) {
  Pieces pieces;
  for (const int address : addresses) {
    const bool adjoins = !pieces.empty() && pieces.back().byte == address / 8 && pieces.back().shift == address % 8 + 1;
    if (!adjoins) pieces.push_back({.byte = address / 8, .shift = 0, .bits = 0});
    pieces.back().shift = address % 8;
    ++pieces.back().bits;
  }
  return pieces;
}

void PatternUnpacker::unpack(std::span<const std::uint8_t> bytes, std::span<std::complex<float>> samples) const {
  samples = samples.first(bytes.size() / bytes_ * this->samples());
  if (samples.empty()) return;
  if (plain_) return plain_->unpack(bytes, samples);
  if (format_.is_real) std::ranges::fill(samples, 0.0F);
  auto* floats = reinterpret_cast<float*>(samples.data());
  for (std::size_t i = 0; i < components_.size(); ++i) {
    gather(components_[i], bytes, floats + (format_.is_real ? 2 * i : i), 2 * this->samples());
  }
}

void PatternUnpacker::gather(const Pieces& pieces, std::span<const std::uint8_t> bytes, float* floats,
                             std::size_t stride) const {
  const auto bits_at = [&](std::size_t repeat, Piece piece) {
    return bytes[repeat + piece.byte] >> piece.shift & ((1U << piece.bits) - 1);
  };
  if (pieces.size() == 1) {
    const Piece piece = pieces.front();
    for (std::size_t i = 0, at = 0; at < bytes.size(); i += stride, at += bytes_)
      floats[i] = levels_[bits_at(at, piece)];
    return;
  }
  for (std::size_t i = 0, at = 0; at < bytes.size(); i += stride, at += bytes_) {
    std::uint64_t code = 0;
    for (const Piece& piece : pieces) code = code << piece.bits | bits_at(at, piece);
    floats[i] =
        levels_.empty() ? static_cast<float>(dsp::level_of_code(format_.encoding, format_.bits, code)) : levels_[code];
  }
}

}  // namespace perigee::sdr
