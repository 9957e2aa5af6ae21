#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

namespace perigee::dsp {

/// A moving window on one band, with its carrier at 0 Hz, in the layout that the correlator wants.
///
/// Sixteen consecutive samples make a column, and the I and the Q of each row lie contiguous in memory. A vector
/// register then holds one sample from each of many columns, and plain additions sum each column in its own lane.
/// A stored byte x, in -8..7, stands for the level 2x + 1, so that flipping its bits negates it exactly.
class Baseband {
 public:
  static constexpr int rows = 16;
  /// A kernel may read this far past the last column it uses.
  static constexpr int padding_columns = 64;

  /// The window keeps at least the last `history_s`. `bandwidth_hz` is the part of the band centred on the carrier.
  Baseband(double rate_hz, double bandwidth_hz, double history_s);

  [[nodiscard]] double rate_hz() const { return rate_hz_; }
  [[nodiscard]] double bandwidth_hz() const { return bandwidth_hz_; }
  /// Samples count from the start of the stream.
  [[nodiscard]] std::int64_t begin() const { return std::max<std::int64_t>(end_column_ - history_columns_, 0) * rows; }
  [[nodiscard]] std::int64_t end() const { return end_column_ * rows; }

  /// Takes whole columns of I, Q pairs.
  void append(std::span<const std::int8_t> pairs);

  [[nodiscard]] std::complex<float> level(std::int64_t sample) const;

  /// The I of row r starts at `column(c) + 2 * r * stride()`, and its Q one stride later.
  [[nodiscard]] const std::int8_t* column(std::int64_t index) const { return bytes_.data() + (index - first_column_); }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }

 private:
  void drop_old_columns();

  double rate_hz_;
  double bandwidth_hz_;
  std::int64_t history_columns_;
  std::ptrdiff_t stride_;
  std::vector<std::int8_t> bytes_;
  std::int64_t first_column_ = 0;
  std::int64_t end_column_ = 0;
};

}  // namespace perigee::dsp
