#include "sdr/input/ion/lane.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.hpp"

namespace perigee::sdr::ion {
namespace {

// The standard's own limits are lower, but its examples do not keep to them.
constexpr int max_words = 4096;
constexpr int max_pattern_bytes = 1 << 16;
constexpr std::int64_t max_uint32 = 0xffffffff;

/// What a <stream> says about itself.
struct Stream {
  Element element;
  dsp::SampleFormat format;
  Orientation orientation;
  int rate_factor;
  int packed_bits;
};

std::pair<bool, Orientation> read_format(const Element& element) {
  const std::string name = to_lower(element.text());
  if (name == "if" || name == "ifn") return {true, {.negate_i = name == "ifn"}};
  for (const std::string i : {"i", "in"}) {
    for (const std::string q : {"q", "qn"}) {
      if (name == i + q || name == q + i) return {false, {name == q + i, i == "in", q == "qn"}};
    }
  }
  element.fail(fmt::format("is '{}'; choose from IF, IFn, IQ, IQn, InQ, InQn, QI, QIn, QnI, QnIn", element.text()));
}

Stream read_stream(const Element& element) {
  const auto [is_real, orientation] = read_format(element.child("format"));
  const auto bits = static_cast<int>(element.integer("quantization", 1, 64));
  const Element name = element.child("encoding");
  const auto encoding = dsp::parse_encoding(name.text());
  if (!encoding) name.fail(fmt::format("is '{}'; choose from {}", name.text(), dsp::encoding_names()));
  if (!dsp::encoding_fits(*encoding, bits)) {
    name.fail(fmt::format("{} is not defined for {} bits; correct it or <quantization>", name.text(), bits));
  }
  const dsp::SampleFormat format{.is_real = is_real, .bits = bits, .encoding = *encoding};
  const auto rate_factor = static_cast<int>(element.integer("ratefactor", 1, 4096));
  const auto packed_bits = static_cast<int>(element.integer("packedbits", rate_factor * format.sample_bits(), 1 << 20));
  return {element, format, orientation, rate_factor, packed_bits};
}

std::vector<Stream> streams_in_chunk(const Element& chunk) {
  std::vector<Stream> streams;
  for (const Element& lump : chunk.children("lump")) {
    for (const Element& stream : lump.children("stream")) streams.push_back(read_stream(stream));
  }
  if (streams.empty()) chunk.fail("has no <lump> with a <stream>; add one");
  return streams;
}

bool is_same_stream(const Stream& a, const Stream& b) {
  const bool same = a.element == b.element || (!a.element.id().empty() && a.element.id() == b.element.id());
  if (same && (a.format != b.format || a.orientation != b.orientation || a.rate_factor != b.rate_factor)) {
    b.element.fail(fmt::format("'{}' is defined twice, differently; give each stream its own id", b.element.id()));
  }
  return same;
}

/// A chunk read as one long number: the address of each of its bits, the most significant first.
BitAddresses chunk_bits(const Element& chunk, int first_byte) {
  const auto word_bytes = static_cast<int>(chunk.integer("sizeword", 1, 8));
  const auto words = static_cast<int>(chunk.integer("countwords", 1, max_words));
  const bool big_endian = chunk.says("endian", "big", {"little"});
  const bool last_word_first = chunk.says("wordshift", "right", {"left"});
  BitAddresses addresses;
  for (int w = 0; w < words; ++w) {
    for (int b = 0; b < word_bytes; ++b) {
      const int byte =
          first_byte + (last_word_first ? words - 1 - w : w) * word_bytes + (big_endian ? b : word_bytes - 1 - b);
      for (int bit = 7; bit >= 0; --bit) addresses.push_back(8 * byte + bit);
    }
  }
  return addresses;
}

/// Appends the samples that a stream holds in its packed bits.
void add_samples(const Stream& stream, std::span<const int> packed, Pattern& pattern) {
  const int spare_bits = stream.packed_bits - stream.rate_factor * stream.format.sample_bits();
  if (stream.element.says("alignment", "right", {"left"})) {
    packed = packed.subspan(spare_bits);
  } else if (spare_bits > 0 && !stream.element.says("alignment", "left", {"right"})) {
    stream.element.fail(fmt::format("has {} spare bits but no <alignment>; say Left or Right", spare_bits));
  }
  const bool earliest_lowest = stream.element.says("shift", "right", {"left"});
  for (int i = 0; i < stream.rate_factor; ++i) {
    const int sample = earliest_lowest ? stream.rate_factor - 1 - i : i;
    for (int part = 0; part < stream.format.components(); ++part) {
      const auto bits =
          packed.subspan((sample * stream.format.components() + part) * stream.format.bits, stream.format.bits);
      pattern.components.emplace_back(bits.begin(), bits.end());
    }
  }
}

/// As in the reference implementation, the lumps repeat as often as they fit, and their streams always run from the
/// most significant bit down.
void add_chunk(const Element& chunk, const Stream& wanted, Pattern& pattern) {
  const BitAddresses bits = chunk_bits(chunk, pattern.bytes);
  pattern.bytes += static_cast<int>(bits.size() / 8);
  if (pattern.bytes > max_pattern_bytes) chunk.fail("makes the block's pattern longer than 64 KiB; check its size");
  const auto streams = streams_in_chunk(chunk);
  std::size_t lump_bits = 0;
  for (const Stream& stream : streams) lump_bits += stream.packed_bits;
  if (lump_bits > bits.size()) {
    chunk.fail(fmt::format("has {} bits, but its streams need {}; correct <countwords> or <packedbits>", bits.size(),
                           lump_bits));
  }
  const std::size_t repeats = bits.size() / lump_bits;
  const std::size_t head_bits = chunk.says("padding", "head", {"tail"}) ? bits.size() % lump_bits : 0;
  const bool earliest_lowest = chunk.child("lump").says("shift", "right", {"left"});
  for (std::size_t i = 0; i < repeats; ++i) {
    std::size_t at = head_bits + (earliest_lowest ? repeats - 1 - i : i) * lump_bits;
    for (const Stream& stream : streams) {
      if (is_same_stream(wanted, stream)) add_samples(stream, std::span(bits).subspan(at, stream.packed_bits), pattern);
      at += stream.packed_bits;
    }
  }
}

std::vector<Block> blocks_of(const Element& lane, const Stream& stream) {
  std::vector<Block> blocks;
  const auto elements = lane.children("block");
  for (const Element& element : elements) {
    Block& block = blocks.emplace_back();
    block.cycles = element.integer("cycles", elements.size() > 1 ? 1 : 0, max_uint32);
    block.header_bytes = element.integer("sizeheader", 0, max_uint32, 0);
    block.footer_bytes = element.integer("sizefooter", 0, max_uint32, 0);
    if (block.cycles == 0 && block.footer_bytes > 0) element.fail("has a footer but no end; set <cycles>");
    for (const Element& chunk : element.children("chunk")) add_chunk(chunk, stream, block.pattern);
    if (block.pattern.bytes == 0) element.fail("has no <chunk>; add one");
  }
  if (blocks.size() == 1 && blocks[0].header_bytes + blocks[0].footer_bytes == 0) blocks[0].cycles = 0;
  return blocks;
}

bool is_gnss_carrier(double frequency_hz) {
  constexpr std::array carriers_hz{1176.45e6, 1191.795e6, 1202.025e6, 1207.14e6, 1227.6e6,   1246e6, 1248.06e6,
                                   1268.52e6, 1278.75e6,  1561.098e6, 1575.42e6, 1600.995e6, 1602e6, 2492.028e6};
  return std::ranges::any_of(carriers_hz, [&](double carrier_hz) { return std::abs(frequency_hz - carrier_hz) < 1e3; });
}

/// The standard moves `centerfreq` to `translatedfreq`. Some of its own examples give the local oscillator instead,
/// with the carrier at `translatedfreq`, which shows in that only then is there a carrier where they say.
void read_band(const Element& band, RecordedStream& stream) {
  const bool inverted =
      band.says("inverted", "true", {"false", "0", "1"}) || band.says("inverted", "1", {"false", "0"});
  // The conjugate, or a real signal's mirror image, is upright at the opposite frequency.
  const double offset_hz = (inverted ? -1 : 1) * band.child("translatedfreq").frequency_hz();
  if (inverted && !stream.format.is_real) stream.orientation.negate_q = !stream.orientation.negate_q;

  const double stated_hz = band.child("centerfreq").frequency_hz();
  const bool is_oscillator = !is_gnss_carrier(stated_hz) && is_gnss_carrier(stated_hz + offset_hz);
  stream.center_hz = is_oscillator ? stated_hz : stated_hz - offset_hz;
  stream.band_center_hz = is_oscillator && stream.format.is_real ? stated_hz + offset_hz : stated_hz;
  if (is_oscillator) {
    stream.notes.push_back(fmt::format(
        "{}: <centerfreq> {} is taken as the local oscillator, since adding <translatedfreq> gives the carrier {}; "
        "--center overrides this",
        band.place(), format_frequency(stated_hz), format_frequency(stated_hz + offset_hz)));
  }
  const auto bandwidth = band.find("bandwidth");
  if (bandwidth && bandwidth->frequency_hz() > 0) stream.bandwidth_hz = bandwidth->frequency_hz();
}

std::vector<Stream> distinct_streams(const Element& lane) {
  std::vector<Stream> streams;
  for (const Element& block : lane.children("block")) {
    for (const Element& chunk : block.children("chunk")) {
      for (const Stream& stream : streams_in_chunk(chunk)) {
        const auto is_this = [&](const Stream& known) { return is_same_stream(known, stream); };
        if (std::ranges::none_of(streams, is_this)) streams.push_back(stream);
      }
    }
  }
  if (streams.empty()) lane.fail("has no <block> with a <chunk>; add one");
  return streams;
}

}  // namespace

std::vector<RecordedStream> describe_lane(const Element& lane) {
  const Element owner = !lane.children("system").empty() ? lane : lane.find("session").value_or(lane);
  const double base_hz = owner.child("system").child("freqbase").frequency_hz();
  std::vector<RecordedStream> described;
  for (const Stream& stream : distinct_streams(lane)) {
    const RecordedStream common{.id = stream.element.id(),
                                .blocks = blocks_of(lane, stream),
                                .format = stream.format,
                                .orientation = stream.orientation,
                                .rate_hz = base_hz * stream.rate_factor};
    const auto bands = stream.element.children("band");
    if (bands.empty()) stream.element.fail("has no <band>; add one");
    for (const Element& band : bands) {
      read_band(band, described.emplace_back(common));
      if (bands.size() > 1) described.back().id += "/" + band.id();
    }
  }
  return described;
}

}  // namespace perigee::sdr::ion
