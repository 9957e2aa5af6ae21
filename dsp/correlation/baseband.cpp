#include "dsp/correlation/baseband.hpp"

#include <bit>
#include <stdexcept>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/baseband.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr int column_bytes = 2 * Baseband::rows;

/// Sixteen bytes from every sixteenth column.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_blocks(Tag d, const std::int8_t* bytes) {
  if constexpr (hn::MaxLanes(Tag()) == 16) {
    return hn::LoadU(d, bytes);
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(d, load_blocks(half, bytes + hn::Lanes(half) * column_bytes), load_blocks(half, bytes));
  }
}

/// Fills whole vectors from `place` on, and returns how many of the columns that was. Four perfect shuffles transpose
/// each block of 16 x 16 bytes.
std::size_t fill_vectors(const std::int8_t* pairs, std::size_t columns, Baseband::Page& page, std::size_t place) {
  const hn::ScalableTag<std::int8_t> d;
  std::size_t column = 0;
  for (; column + hn::Lanes(d) <= columns; column += hn::Lanes(d)) {
    std::array half_sums{hn::Set(d, Baseband::rows / 2), hn::Set(d, Baseband::rows / 2)};
    for (int first_line = 0; first_line < column_bytes; first_line += 16) {
      std::array<hn::Vec<decltype(d)>, 16> lines;
#pragma GCC unroll 16
      for (int i = 0; i < 16; ++i) lines[i] = load_blocks(d, pairs + (column + i) * column_bytes + first_line);
#pragma GCC unroll 4
      for (int shuffle = 0; shuffle < 4; ++shuffle) {
        const auto before = lines;
#pragma GCC unroll 8
        for (int i = 0; i < 8; ++i) {
          lines[2 * i] = hn::InterleaveLower(d, before[i], before[i + 8]);
          lines[2 * i + 1] = hn::InterleaveUpper(d, before[i], before[i + 8]);
        }
      }
#pragma GCC unroll 16
      for (int i = 0; i < 16; ++i) {
        // The ring is larger than the caches, and has more lines than the processor would follow.
        __builtin_prefetch(page.lines[first_line + i].data() + place + column + 128, 1, 2);
        hn::StoreU(hn::Or(hn::Add(lines[i], lines[i]), hn::Set(d, 1)), d, &page.lines[first_line + i][place + column]);
        half_sums[i % 2] = hn::Add(half_sums[i % 2], lines[i]);
      }
    }
    hn::StoreU(half_sums[0], d, &page.half_sums[0][place + column]);
    hn::StoreU(half_sums[1], d, &page.half_sums[1][place + column]);
  }
  return column;
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {
namespace {

HWY_EXPORT(fill_vectors);

void fill_column(const std::int8_t* pairs, Baseband::Page& page, std::size_t place) {
  for (int part = 0; part < 2; ++part) {
    int half_sum = Baseband::rows / 2;
    for (int line = part; line < 2 * Baseband::rows; line += 2) {
      page.lines[line][place] = static_cast<std::int8_t>(2 * pairs[line] + 1);
      half_sum += pairs[line];
    }
    page.half_sums[part][place] = static_cast<std::int8_t>(half_sum);
  }
}

}  // namespace

Baseband::Baseband(double rate_hz, double bandwidth_hz, double history_s)
    : rate_hz_(rate_hz),
      bandwidth_hz_(bandwidth_hz),
      history_columns_(static_cast<std::int64_t>(history_s * rate_hz / rows) + 1),
      pages_(std::bit_ceil(static_cast<std::size_t>(history_columns_ * 3 / 2 / page_columns + 2))),
      page_mask_(pages_.size() - 1) {}

void Baseband::append(std::span<const std::int8_t> pairs) {
  if (held_ && written_columns_ + std::ssize(pairs) / (2 * rows) > end_column_ + history_columns_ / 2)
    throw std::logic_error("a baseband was read too far ahead");
  while (pairs.size() >= 2 * rows) {
    Page& target = pages_[page_index(written_columns_)];
    const std::size_t place = written_columns_ % page_columns;
    const std::size_t columns = std::min(pairs.size() / (2 * rows), page_columns - place);
    std::size_t column = HWY_DYNAMIC_DISPATCH(fill_vectors)(pairs.data(), columns, target, place);
    for (; column < columns; ++column) fill_column(&pairs[2 * rows * column], target, place + column);
    written_columns_ += static_cast<std::int64_t>(columns);
    pairs = pairs.subspan(2 * rows * columns);
  }
  if (!held_) end_column_ = written_columns_;
}

void Baseband::release() {
  held_ = false;
  end_column_ = written_columns_;
}

}  // namespace perigee::dsp
#endif
