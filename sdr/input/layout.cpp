#include "sdr/input/layout.hpp"

#include <algorithm>
#include <numeric>

namespace perigee::sdr {
namespace {

/// Of the `index`th component of plain samples.
BitAddresses plain_addresses(const dsp::SampleFormat& format, int index) {
  const bool upwards = format.bits < 8 ? format.lsb_first : !format.big_endian;
  BitAddresses addresses(format.bits);
  for (int k = 0; k < format.bits; ++k) {
    addresses[k] = upwards ? (index + 1) * format.bits - 1 - k : (index * format.bits + k) ^ 7;
  }
  return addresses;
}

Pattern plain_pattern(const dsp::SampleFormat& format, int bytes, int channel, int channels) {
  Pattern pattern{.bytes = bytes};
  for (int i = 0; (i + 1) * format.bits <= 8 * bytes; ++i) {
    if (i / format.components() % channels == channel) pattern.components.push_back(plain_addresses(format, i));
  }
  return pattern;
}

}  // namespace

Pattern interleaved_pattern(const dsp::SampleFormat& format, int channel, int channels) {
  return plain_pattern(format, std::lcm(format.sample_bits() * channels, 8) / 8, channel, channels);
}

std::optional<dsp::SampleFormat> as_plain_format(const Pattern& pattern, dsp::SampleFormat format) {
  const bool whole_bytes = format.bits % 8 == 0 || 8 % format.bits == 0;
  if (!whole_bytes || std::ssize(pattern.components) * format.bits != 8 * pattern.bytes) return std::nullopt;
  for (const bool unusual : {false, true}) {
    format.big_endian = unusual && format.bits > 8;
    format.lsb_first = unusual && format.bits < 8;
    if (pattern == plain_pattern(format, pattern.bytes, 0, 1)) return format;
  }
  return std::nullopt;
}

std::optional<Amount> frame_of(std::span<const Block> blocks) {
  Amount frame;
  for (const Block& block : blocks) {
    if (block.cycles == 0) return std::nullopt;
    frame.bytes += block.header_bytes + block.cycles * block.pattern.bytes + block.footer_bytes;
    frame.components += block.cycles * std::ssize(block.pattern.components);
  }
  return frame;
}

Content content_of(std::span<const Block> blocks, std::int64_t bytes) {
  Content content;
  if (const auto frame = frame_of(blocks)) {
    content.components = bytes / frame->bytes * frame->components;
    bytes %= frame->bytes;
  }
  for (const Block& block : blocks) {
    bytes = std::max<std::int64_t>(bytes - block.header_bytes, 0);
    const std::int64_t fitting = bytes / block.pattern.bytes;
    const bool ends_here = block.cycles == 0 || fitting < block.cycles;
    content.components += (ends_here ? fitting : block.cycles) * std::ssize(block.pattern.components);
    if (ends_here) return {content.components, bytes % block.pattern.bytes};
    bytes -= block.cycles * block.pattern.bytes + block.footer_bytes;
  }
  return content;
}

}  // namespace perigee::sdr
