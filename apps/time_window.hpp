#pragma once

#include <optional>
#include <string>

#include "apps/flags.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::apps {

/// `--from` and `--to`, as typed.
struct TimeWindow {
  std::optional<std::string> from;
  std::optional<std::string> to;

  void add_flags(Flags& flags);

  /// An end that was not given is the data's own. A time of day alone is on the data's first day.
  [[nodiscard]] nav::TimeSpan over(const nav::TimeSpan& data) const;
};

}  // namespace perigee::apps
