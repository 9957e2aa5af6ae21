#include "sdr/input/byte_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "core/error.hpp"

namespace perigee::sdr {

ByteStream::ByteStream(std::vector<Extent> extents, std::optional<InputFile> first, Reporter& reporter)
    : extents_(std::move(extents)), file_(std::move(first)) {
  if (!file_) file_.emplace(extents_.front().path);
  if (file_->size()) measure(reporter);
}

void ByteStream::measure(Reporter& reporter) {
  std::int64_t total = 0;
  for (std::size_t i = 0; i < extents_.size(); ++i) {
    Extent& extent = extents_[i];
    const std::int64_t file_size = (i == 0 ? file_->size() : InputFile(extent.path).size()).value_or(0);
    const std::int64_t held = std::max<std::int64_t>(file_size - extent.offset, 0);
    const std::int64_t promised = extent.bytes.value_or(held);
    extent.bytes = std::min(held, promised);
    total += std::min(held, promised);
    if (file_size < extent.offset + promised) {
      reporter.warn(fmt::format("{}: the file has {} bytes where its metadata implies {}; reading what there is",
                                extent.path.string(), file_size, extent.offset + promised));
      extents_.resize(i + 1);
    }
  }
  size_ = total;
}

template <class Take>
std::int64_t ByteStream::advance(std::int64_t count, const Take& take) {
  std::int64_t done = 0;
  while (done < count && (left_in_extent_ > 0 || next_extent_ < extents_.size())) {
    InputFile* file = file_ ? &*file_ : nullptr;
    if (left_in_extent_ == 0) {
      const Extent& extent = extents_[next_extent_];
      if (next_extent_++ > 0) file = &file_.emplace(extent.path);
      file->skip(extent.offset);
      left_in_extent_ = extent.bytes.value_or(std::numeric_limits<std::int64_t>::max());
    }
    const std::int64_t wanted = std::min(count - done, left_in_extent_);
    const std::int64_t taken = take(*file, done, wanted);
    if (taken < wanted && size_) {
      throw DataError(extents_[next_extent_ - 1].path.string() + ": the file shrank while it was read; run again");
    }
    left_in_extent_ = taken < wanted ? 0 : left_in_extent_ - taken;
    done += taken;
  }
  position_ += done;
  return done;
}

std::size_t ByteStream::read(std::span<std::uint8_t> bytes) {
  return advance(std::ssize(bytes), [&](InputFile& file, std::int64_t done, std::int64_t count) {
    return static_cast<std::int64_t>(file.read(bytes.subspan(done, count)));
  });
}

void ByteStream::skip(std::int64_t count) {
  advance(count, [](InputFile& file, std::int64_t /*done*/, std::int64_t wanted) { return file.skip(wanted); });
}

}  // namespace perigee::sdr
