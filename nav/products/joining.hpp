#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "core/time.hpp"

namespace perigee::nav {

// Every product is joined by one rule: where files overlap, the one that starts later wins.
// A `Sample` has a `time`, and a series of them is in its order.

/// A product applies from this long before its first epoch, since a signal received then left its satellite earlier.
inline constexpr Seconds emission_lead{0.2};

/// `newer` replaces what `series` has within its span.
template <class Sample>
void overlay(std::vector<Sample>& series, std::span<const Sample> newer) {
  if (newer.empty()) return;
  const auto first = std::ranges::lower_bound(series, newer.front().time, {}, &Sample::time);
  const auto last = std::ranges::upper_bound(series, newer.back().time, {}, &Sample::time);
  series.insert(series.erase(first, last), newer.begin(), newer.end());
}

/// One series from those of several files, none of them empty. Of two that start together the shorter wins.
template <class Sample>
[[nodiscard]] std::vector<Sample> join(std::vector<std::span<const Sample>> parts) {
  std::ranges::sort(parts, {}, [](auto part) {
    return std::pair{part.front().time, part.front().time - part.back().time};
  });
  std::vector<Sample> series;
  for (const auto part : parts) overlay(series, part);
  return series;
}

/// The samples on either side of a time. A missing one is null, and infinitely far.
template <class Sample>
struct Bracket {
  Bracket(const std::vector<Sample>& series, GpsTime time) {
    const auto next = std::ranges::upper_bound(series, time, {}, &Sample::time);
    if (next != series.begin()) before = &next[-1];
    if (next != series.end()) after = &*next;
    if (before != nullptr) since = time - before->time;
    if (after != nullptr) until = after->time - time;
  }

  [[nodiscard]] Seconds width() const { return since + until; }
  [[nodiscard]] double fraction() const { return since / width(); }
  /// Null if both are farther than `reach`.
  [[nodiscard]] const Sample* nearest(Seconds reach) const {
    if (std::min(since, until) > reach) return nullptr;
    return since <= until ? before : after;
  }

  const Sample* before = nullptr;
  const Sample* after = nullptr;
  Seconds since{INFINITY};
  Seconds until{INFINITY};
};

}  // namespace perigee::nav
