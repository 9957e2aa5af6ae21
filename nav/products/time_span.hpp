#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "core/time.hpp"

namespace perigee::nav {

/// Both ends belong to it.
struct TimeSpan {
  GpsTime first;
  GpsTime last;

  bool operator==(const TimeSpan&) const = default;

  /// For what a file does not date.
  [[nodiscard]] static TimeSpan always() {
    return {GpsTime::from_calendar({.year = 1900, .day = 1}), GpsTime::from_calendar({.year = 2200, .day = 1})};
  }
  [[nodiscard]] bool contains(GpsTime time) const { return first <= time && time <= last; }
  /// Zero inside.
  [[nodiscard]] Seconds distance_to(GpsTime time) const { return std::max({first - time, time - last, Seconds{0}}); }
};

/// Widens `span` to hold `more`.
inline void extend(std::optional<TimeSpan>& span, const TimeSpan& more) {
  span = span ? TimeSpan{std::min(span->first, more.first), std::max(span->last, more.last)} : more;
}

/// "2020-06-25T00:00:00 to 2020-06-25T23:45:00".
[[nodiscard]] inline std::string to_string(const TimeSpan& span) {
  return to_iso8601(span.first, 0) + " to " + to_iso8601(span.last, 0);
}

}  // namespace perigee::nav
