#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "dsp/sample_format.hpp"

namespace perigee::sdr {

// Where one stream's samples lie among the bytes of a recording. Every container is reduced to this.

/// The bits of one component, the most significant first. Bit 0 is the lowest of the first byte, bit 8 of the second.
using BitAddresses = std::vector<int>;

/// A run of bytes that repeats.
struct Pattern {
  int bytes = 0;
  /// In order of time, with the two components of a complex sample side by side.
  std::vector<BitAddresses> components;

  bool operator==(const Pattern&) const = default;
};

/// Blocks follow each other in turn, over and over.
struct Block {
  Pattern pattern;
  /// How often the pattern repeats. Zero for "to the end of the recording".
  std::int64_t cycles = 0;
  std::int64_t header_bytes = 0;
  std::int64_t footer_bytes = 0;

  bool operator==(const Block&) const = default;
};

/// The shortest pattern of one channel, where samples of `channels` take turns.
[[nodiscard]] Pattern interleaved_pattern(const dsp::SampleFormat& format, int channel = 0, int channels = 1);

/// `format` with the byte or bit order that makes it this pattern, if the pattern is nothing more than such samples.
[[nodiscard]] std::optional<dsp::SampleFormat> as_plain_format(const Pattern& pattern, dsp::SampleFormat format);

struct Amount {
  std::int64_t bytes = 0;
  std::int64_t components = 0;
};

/// One turn of all the blocks. Empty if one of them never ends.
[[nodiscard]] std::optional<Amount> frame_of(std::span<const Block> blocks);

struct Content {
  std::int64_t components = 0;
  /// Of a pattern that is cut short.
  std::int64_t stray_bytes = 0;
};

/// What a recording of this size holds.
[[nodiscard]] Content content_of(std::span<const Block> blocks, std::int64_t bytes);

}  // namespace perigee::sdr
