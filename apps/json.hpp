#pragma once

#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>

#include "core/constants.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::apps {

using Json = nlohmann::ordered_json;

/// Of the layout of summary.json. Later versions only add keys.
inline constexpr int summary_version = 1;

/// A path need not be valid UTF-8, and must not cost the user the summary.
[[nodiscard]] inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

[[nodiscard]] inline double rounded(double value, int decimals) {
  const double scale = std::pow(10.0, decimals);
  return std::round(value * scale) / scale;
}

[[nodiscard]] inline Json position_json(GpsTime time, const nav::Position<nav::Itrf>& position) {
  const nav::Geodetic site = nav::to_geodetic(position);
  return {{"time_gps", to_iso8601(time, 9)},
          {"x_m", rounded(position.x, 4)},
          {"y_m", rounded(position.y, 4)},
          {"z_m", rounded(position.z, 4)},
          {"latitude_deg", rounded(site.latitude_rad / radians_per_degree, 9)},
          {"longitude_deg", rounded(site.longitude_rad / radians_per_degree, 9)},
          {"height_m", rounded(site.height_m, 4)}};
}

template <class Value>
[[nodiscard]] Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

}  // namespace perigee::apps
