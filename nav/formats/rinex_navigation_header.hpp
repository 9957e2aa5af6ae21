#pragma once

#include <span>
#include <string>

#include "nav/formats/line_reader.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

struct NavigationHeader {
  int major_version = 0;
  /// RINEX 2 has one system in a file, and names it here rather than in the records.
  char system = 'G';
  /// Some files cut the weeks of the time offsets to 8 or 10 bits, so they need `resolve_weeks`.
  SystemParameters parameters;
};

[[nodiscard]] NavigationHeader parse_navigation_header(LineReader& lines);
/// Moves each week to the nearest that has the same low eight bits.
[[nodiscard]] SystemParameters resolve_weeks(SystemParameters parameters, GpsTime reference);

/// The time that a file's header goes by. SBAS, whose date some receivers get wrong, counts only if it is alone.
[[nodiscard]] std::optional<GpsTime> last_transmission(const BroadcastStore& store);

/// RINEX 4 leaves the ionosphere and the time offsets to records of the body.
[[nodiscard]] std::string format_navigation_header(double version, const SystemParameters& parameters,
                                                   GpsTime data_time, std::span<const std::string> comments);

}  // namespace perigee::nav
