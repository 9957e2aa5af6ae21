#pragma once

#include <cstddef>
#include <cstdint>

namespace perigee::dsp {

/// Byte j of line i, of `lines` contiguous lines of `width` bytes, goes to `to[j * to_stride + i]`.
void transpose(const std::int8_t* from, std::ptrdiff_t lines, std::ptrdiff_t width, std::int8_t* to,
               std::ptrdiff_t to_stride);

}  // namespace perigee::dsp
