#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace perigee {

/// The latest values of a stream, in one piece and oldest first. It starts full of zeros.
template <class Value>
class SlidingWindow {
 public:
  explicit SlidingWindow(std::size_t length) : length_(length), values_(2 * length) {}

  void push(Value value) {
    if (first_ == length_) {
      std::ranges::copy(latest(), values_.begin());
      first_ = 0;
    }
    values_[length_ + first_++] = value;
  }

  [[nodiscard]] std::span<Value> latest() { return std::span(values_).subspan(first_, length_); }
  [[nodiscard]] std::span<const Value> latest() const { return std::span(values_).subspan(first_, length_); }

 private:
  std::size_t length_;
  std::size_t first_ = 0;
  std::vector<Value> values_;
};

}  // namespace perigee
