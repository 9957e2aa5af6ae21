#include "dsp/correlation/baseband.hpp"

#include <algorithm>
#include <cstring>

#include "dsp/correlation/transpose.hpp"

namespace perigee::dsp {
namespace {

/// Room for several histories, so that the window seldom has to move. An odd number of cache lines keeps the rows
/// from competing for one cache set.
std::ptrdiff_t stride_for(std::int64_t history_columns) {
  constexpr int cache_line = 64;
  return (((3 * history_columns + Baseband::padding_columns) / cache_line + 1) | 1) * cache_line;
}

}  // namespace

Baseband::Baseband(double rate_hz, double bandwidth_hz, double history_s)
    : rate_hz_(rate_hz),
      bandwidth_hz_(bandwidth_hz),
      history_columns_(static_cast<std::int64_t>(history_s * rate_hz / rows) + 1),
      stride_(stride_for(history_columns_)),
      bytes_(2 * rows * stride_) {}

void Baseband::append(std::span<const std::int8_t> pairs) {
  while (const std::int64_t columns = std::min<std::int64_t>(std::ssize(pairs) / (2 * rows), history_columns_)) {
    if (end_column_ - first_column_ + columns + padding_columns > stride_) drop_old_columns();
    transpose(pairs.data(), columns, 2 * rows, &bytes_[end_column_ - first_column_], stride_);
    end_column_ += columns;
    pairs = pairs.subspan(2 * rows * columns);
  }
}

void Baseband::drop_old_columns() {
  const std::int64_t dropped = begin() / rows - first_column_;
  for (int row = 0; row < 2 * rows; ++row) {
    std::memmove(&bytes_[row * stride_], &bytes_[row * stride_ + dropped], history_columns_);
  }
  first_column_ += dropped;
}

std::complex<float> Baseband::level(std::int64_t sample) const {
  const std::int8_t* in_phase = column(sample / rows) + 2 * (sample % rows) * stride_;
  return {static_cast<float>(2 * in_phase[0] + 1), static_cast<float>(2 * in_phase[stride_] + 1)};
}

}  // namespace perigee::dsp
