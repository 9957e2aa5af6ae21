#include "apps/python/records.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstdint>
#include <limits>

namespace perigee::python {

void Records::put(std::string_view name, GpsTime time) {
  constexpr std::int64_t from_1970_to_gps_s = 315'964'800;
  constexpr std::int64_t ns_per_s = 1'000'000'000;
  constexpr std::int64_t most_s = std::numeric_limits<std::int64_t>::max() / ns_per_s - 1;
  constexpr std::int64_t not_a_time = std::numeric_limits<std::int64_t>::min();
  if (in_heading_) columns_.emplace_back(name, "M8[ns]");
  const std::int64_t whole_s = time.whole_seconds() + from_1970_to_gps_s;
  append<std::int64_t>(std::abs(whole_s) > most_s ? not_a_time
                                                  : whole_s * ns_per_s + std::llround(time.fraction_s() * 1e9));
}

void Records::put(std::string_view name, std::optional<double> value) {
  if (in_heading_) columns_.emplace_back(name, "f8");
  append(value.value_or(std::numeric_limits<double>::quiet_NaN()));
}

void Records::put_flag(std::string_view name, bool value) {
  if (in_heading_) columns_.emplace_back(name, "?");
  append(value);
}

void Records::put_text(std::string_view name, std::string_view text, std::size_t width) {
  if (in_heading_) columns_.emplace_back(name, fmt::format("U{}", width));
  for (std::size_t i = 0; i < width; ++i) append<char32_t>(i < text.size() ? static_cast<unsigned char>(text[i]) : 0);
}

void Records::end_heading() {
  in_heading_ = false;
  bytes_.clear();
}

}  // namespace perigee::python
