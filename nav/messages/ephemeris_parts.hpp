#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/bits.hpp"
#include "core/time.hpp"

namespace perigee::nav {

/// Collects the frames of one issue of an ephemeris, in any order.
class EphemerisParts {
 public:
  explicit EphemerisParts(std::size_t count) : parts_(count) {}

  /// A new issue displaces all parts of the old one.
  void add(std::size_t index, int issue, const Bits& frame) {
    if (issue != issue_) clear();
    issue_ = issue;
    parts_.at(index) = frame;
  }
  void clear() { std::ranges::fill(parts_, Bits{}); }

  [[nodiscard]] bool complete() const { return std::ranges::none_of(parts_, &Bits::empty); }
  /// Empty until it has come.
  [[nodiscard]] const Bits& operator[](std::size_t index) const { return parts_.at(index); }

 private:
  std::vector<Bits> parts_;
  int issue_ = 0;
};

/// Issue numbers come round again within hours, so nothing is carried over a long silence.
[[nodiscard]] inline bool is_long_silence(std::optional<int> earlier_time_of_week_s, int time_of_week_s) {
  constexpr int limit_s = 600;
  return earlier_time_of_week_s &&
         std::abs(std::remainder(time_of_week_s - *earlier_time_of_week_s, seconds_per_week)) > limit_s;
}

}  // namespace perigee::nav
