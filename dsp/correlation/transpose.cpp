#include "dsp/correlation/transpose.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/transpose.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Transposes 16 x 16 bytes by four perfect shuffles.
HWY_INLINE void transpose_tile(const std::int8_t* from, std::ptrdiff_t from_stride, std::int8_t* to,
                               std::ptrdiff_t to_stride) {
  const hn::Full128<std::int8_t> d;
  std::array<hn::Vec<decltype(d)>, 16> lines;
#pragma GCC unroll 16
  for (int i = 0; i < 16; ++i) lines[i] = hn::LoadU(d, from + i * from_stride);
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
  for (int i = 0; i < 16; ++i) hn::StoreU(lines[i], d, to + i * to_stride);
}

void transpose_bytes(const std::int8_t* from, std::ptrdiff_t lines, std::ptrdiff_t width, std::int8_t* to,
                     std::ptrdiff_t to_stride) {
  if (lines < 16 || width < 16) {
    for (std::ptrdiff_t i = 0; i < lines * width; ++i) to[i % width * to_stride + i / width] = from[i];
    return;
  }
  // The last tile of each direction overlaps its neighbour.
  for (std::ptrdiff_t next_line = 0; next_line < lines; next_line += 16) {
    const std::ptrdiff_t line = std::min(next_line, lines - 16);
    for (std::ptrdiff_t next_place = 0; next_place < width; next_place += 16) {
      const std::ptrdiff_t place = std::min(next_place, width - 16);
      transpose_tile(from + line * width + place, width, to + place * to_stride + line, to_stride);
    }
  }
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(transpose_bytes);

void transpose(const std::int8_t* from, std::ptrdiff_t lines, std::ptrdiff_t width, std::int8_t* to,
               std::ptrdiff_t to_stride) {
  HWY_DYNAMIC_DISPATCH(transpose_bytes)(from, lines, width, to, to_stride);
}

}  // namespace perigee::dsp
#endif
