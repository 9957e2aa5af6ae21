#pragma once

#include <vector>

#include "core/reporter.hpp"
#include "sdr/input/input_file.hpp"

namespace perigee::sdr {

/// A stretch of a file.
struct Extent {
  std::filesystem::path path;
  std::int64_t offset = 0;
  /// Empty for all the rest.
  std::optional<std::int64_t> bytes;
};

/// Extents read as one run of bytes.
class ByteStream {
 public:
  /// `first` is the first extent's file if it is open already, since a pipe cannot be opened twice. A file that is
  /// shorter than its extent ends the stream, with a warning.
  ByteStream(std::vector<Extent> extents, std::optional<InputFile> first, Reporter& reporter);

  /// Empty for a pipe.
  [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
  [[nodiscard]] std::int64_t position() const { return position_; }

  /// Both fall short only at the end.
  std::size_t read(std::span<std::uint8_t> bytes);
  void skip(std::int64_t count);

 private:
  void measure(Reporter& reporter);
  /// Calls `take(file, done, count)` on one extent after another.
  template <class Take>
  std::int64_t advance(std::int64_t count, const Take& take);

  std::vector<Extent> extents_;
  std::optional<InputFile> file_;
  std::optional<std::int64_t> size_;
  std::size_t next_extent_ = 0;
  std::int64_t left_in_extent_ = 0;
  std::int64_t position_ = 0;
};

}  // namespace perigee::sdr
