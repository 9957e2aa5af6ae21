#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "nav/products/time_span.hpp"

namespace perigee::nav {

/// What a product file holds. The result of each reader has a `summarise` that makes one.
struct ProductSummary {
  std::optional<TimeSpan> span;
  /// Such as {"satellites", 75}. The names are fit for JSON keys.
  std::vector<std::pair<std::string, std::size_t>> counts;
  /// Such as "frame IGb14".
  std::vector<std::string> notes;
};

}  // namespace perigee::nav
