#pragma once

#include "sdr/input/byte_stream.hpp"
#include "sdr/input/pattern_unpacker.hpp"

namespace perigee::sdr {

/// Walks the blocks of a recording and gives one stream's samples as they are stored.
class BlockReader {
 public:
  BlockReader(ByteStream bytes, std::vector<Block> blocks, const dsp::SampleFormat& format);

  /// Of the whole recording. A pipe's is known once `read` has given zero.
  [[nodiscard]] std::optional<Content> content() const;

  /// Passes over the first samples. Call it before any other reading.
  void seek(std::int64_t sample);
  [[nodiscard]] bool at_end();
  /// Gives at least one sample unless the recording has ended, and no more than stay in the processor's cache.
  std::size_t read(std::span<std::complex<float>> samples);

 private:
  /// Moves on until a block has patterns left, and returns its unpacker.
  const PatternUnpacker& current_unpacker();
  /// Reads as many whole patterns as fit, and at least one that holds samples.
  std::size_t read_patterns(std::span<std::complex<float>> samples);

  ByteStream bytes_;
  std::vector<Block> blocks_;
  int components_per_sample_;
  std::vector<PatternUnpacker> unpackers_;
  std::size_t longest_pattern_samples_ = 0;
  std::vector<std::uint8_t> buffer_;
  /// Samples of a pattern that did not fit the caller's buffer.
  std::vector<std::complex<float>> spare_;
  std::size_t block_ = 0;
  std::int64_t cycle_ = 0;
  bool ended_ = false;
};

}  // namespace perigee::sdr
