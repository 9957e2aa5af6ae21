#include "sdr/input/block_reader.hpp"

#include <algorithm>

namespace perigee::sdr {
namespace {

constexpr std::size_t max_read_bytes = 1 << 16;
constexpr std::size_t max_read_samples = 1 << 15;

std::int64_t limit_to_block(std::int64_t cycles, const Block& block, std::int64_t cycles_done) {
  return block.cycles == 0 ? cycles : std::min(cycles, block.cycles - cycles_done);
}

}  // namespace

BlockReader::BlockReader(ByteStream bytes, std::vector<Block> blocks, const dsp::SampleFormat& format)
    : bytes_(std::move(bytes)), blocks_(std::move(blocks)), components_per_sample_(format.components()) {
  for (const Block& block : blocks_) {
    const PatternUnpacker& unpacker = unpackers_.emplace_back(block.pattern, format);
    longest_pattern_samples_ = std::max(longest_pattern_samples_, unpacker.samples());
    buffer_.resize(std::max({buffer_.size(), unpacker.bytes(), max_read_bytes}));
  }
  bytes_.skip(blocks_.front().header_bytes);
}

std::optional<Content> BlockReader::content() const {
  if (!bytes_.size() && !ended_) return std::nullopt;
  return content_of(blocks_, bytes_.size().value_or(bytes_.position()));
}

void BlockReader::seek(std::int64_t sample) {
  if (const auto frame = frame_of(blocks_)) {
    const std::int64_t samples_per_frame = frame->components / components_per_sample_;
    bytes_.skip(sample / samples_per_frame * frame->bytes);
    sample %= samples_per_frame;
  }
  while (sample >= static_cast<std::int64_t>(current_unpacker().samples())) {
    const auto per_cycle = static_cast<std::int64_t>(current_unpacker().samples());
    const Block& block = blocks_[block_];
    const std::int64_t cycles = limit_to_block(per_cycle > 0 ? sample / per_cycle : block.cycles, block, cycle_);
    bytes_.skip(cycles * block.pattern.bytes);
    cycle_ += cycles;
    sample -= cycles * per_cycle;
  }
  if (!at_end()) spare_.erase(spare_.begin(), spare_.begin() + sample);
}

bool BlockReader::at_end() {
  if (spare_.empty()) {
    spare_.resize(longest_pattern_samples_);
    spare_.resize(read_patterns(spare_));
  }
  return spare_.empty();
}

std::size_t BlockReader::read(std::span<std::complex<float>> samples) {
  if (spare_.empty() && samples.size() >= longest_pattern_samples_) return read_patterns(samples);
  if (at_end()) return 0;
  const auto count = std::min(std::ssize(samples), std::ssize(spare_));
  std::copy_n(spare_.begin(), count, samples.begin());
  spare_.erase(spare_.begin(), spare_.begin() + count);
  return count;
}

const PatternUnpacker& BlockReader::current_unpacker() {
  if (cycle_ > 0 && cycle_ == blocks_[block_].cycles) {
    const std::int64_t footer_bytes = blocks_[block_].footer_bytes;
    block_ = (block_ + 1) % blocks_.size();
    cycle_ = 0;
    bytes_.skip(footer_bytes + blocks_[block_].header_bytes);
  }
  return unpackers_[block_];
}

std::size_t BlockReader::read_patterns(std::span<std::complex<float>> samples) {
  const std::size_t room = std::min(samples.size(), std::max(max_read_samples, longest_pattern_samples_));
  while (!ended_) {
    const PatternUnpacker& unpacker = current_unpacker();
    const auto fitting =
        std::min(room / std::max<std::size_t>(unpacker.samples(), 1), buffer_.size() / unpacker.bytes());
    const std::size_t wanted = limit_to_block(static_cast<std::int64_t>(fitting), blocks_[block_], cycle_);
    const std::size_t cycles = bytes_.read(std::span(buffer_).first(wanted * unpacker.bytes())) / unpacker.bytes();
    cycle_ += static_cast<std::int64_t>(cycles);
    ended_ = cycles < wanted;
    unpacker.unpack(std::span(buffer_).first(cycles * unpacker.bytes()), samples);
    if (cycles * unpacker.samples() > 0) return cycles * unpacker.samples();
  }
  return 0;
}

}  // namespace perigee::sdr
