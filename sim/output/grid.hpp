#pragma once

#include <cmath>

#include "nav/products/time_span.hpp"

namespace perigee::sim {

/// The multiples of a step of whole milliseconds that lie within a span of GPS time.
class Grid {
 public:
  Grid(const nav::TimeSpan& span, double step_s) : step_ms_(std::llround(step_s * 1e3)) {
    const auto ms = [](GpsTime time, double rounding) {
      return 1000 * time.whole_seconds() + static_cast<std::int64_t>(1000 * time.fraction_s() + rounding);
    };
    first_ = (ms(span.first, 1 - 1e-6) + step_ms_ - 1) / step_ms_;
    size_ = std::max<std::int64_t>(ms(span.last, 1e-6) / step_ms_ - first_ + 1, 0);
  }

  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] Seconds step() const { return std::chrono::milliseconds{step_ms_}; }
  [[nodiscard]] GpsTime operator[](std::int64_t index) const {
    const std::int64_t ms = (first_ + index) * step_ms_;
    return GpsTime{} + std::chrono::seconds{ms / 1000} + std::chrono::milliseconds{ms % 1000};
  }

 private:
  std::int64_t step_ms_;
  std::int64_t first_ = 0;
  std::int64_t size_ = 0;
};

}  // namespace perigee::sim
