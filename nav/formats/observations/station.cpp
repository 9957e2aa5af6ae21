#include "nav/formats/observations/station.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"

namespace perigee::nav {
namespace {

std::string offset_text(const Enu& delta_m) {
  // Adding zero turns -0 into 0.
  return fmt::format("{:.4f} / {:.4f} / {:.4f} m", delta_m.up + 0.0, delta_m.east + 0.0, delta_m.north + 0.0);
}

/// A blank radome and NONE are the same.
std::string_view without_none(std::string_view type) {
  return type.ends_with(" NONE") ? trim(type.substr(0, type.size() - 4)) : type;
}

}  // namespace

std::optional<std::string> antenna_change(const ObservationHeader& from, const ObservationHeader& to) {
  if (without_none(from.antenna_type) != without_none(to.antenna_type)) {
    return fmt::format("the antenna changes from '{}' to '{}'", from.antenna_type, to.antenna_type);
  }
  const std::string before = offset_text(from.antenna_delta_m);
  const std::string after = offset_text(to.antenna_delta_m);
  if (before == after) return std::nullopt;
  return fmt::format("the antenna's height and east and north offsets change from {} to {}", before, after);
}

bool same_marker(const ObservationHeader& a, const ObservationHeader& b) {
  const std::string one = to_lower(a.marker);
  const std::string other = to_lower(b.marker);
  const bool short_and_long = std::min(one.size(), other.size()) == 4 && std::max(one.size(), other.size()) == 9;
  return short_and_long ? one.substr(0, 4) == other.substr(0, 4) : one == other;
}

void add_codes(ObservationHeader& header, System system, const std::vector<ObservationCode>& codes) {
  for (const ObservationCode code : codes) {
    std::vector<ObservationCode>& known = header.codes[system];
    const auto place = std::ranges::lower_bound(known, code);
    if (place == known.end() || *place != code) known.insert(place, code);
  }
}

}  // namespace perigee::nav
