#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>

#include "nav/products/ephemeris.hpp"
#include "nav/products/glonass_ephemeris.hpp"
#include "nav/products/sbas_ephemeris.hpp"

/// Which of one satellite's ephemerides, listed in the order of toe, serves at a time.
namespace perigee::nav {

template <class Message>
[[nodiscard]] std::span<const Message> with_toe_near(std::span<const Message> list, GpsTime time, Seconds reach) {
  return {std::ranges::lower_bound(list, time - reach, {}, &Message::toe),
          std::ranges::upper_bound(list, time + reach, {}, &Message::toe)};
}

/// Less is better.
[[nodiscard]] inline auto rank_at(const Ephemeris& e, GpsTime time) {
  const double on_air_s = (time - e.transmitted).count();
  return std::tuple{e.kind, on_air_s < 0, std::abs(on_air_s), std::abs((time - e.toe).count())};
}
[[nodiscard]] inline auto rank_at(const GlonassEphemeris& e, GpsTime time) {
  return std::tuple{e.kind, std::chrono::abs(time - e.toe)};
}
[[nodiscard]] inline auto rank_at(const SbasEphemeris& e, GpsTime time) { return std::chrono::abs(time - e.toe); }

/// The best of those that cover `time` and are `wanted`. Null if there is none.
template <class Message, class Predicate>
[[nodiscard]] const Message* best_of(std::span<const Message> list, GpsTime time, Predicate wanted) {
  if (list.empty()) return nullptr;
  // No fit reaches further: GPS's longest lasts 146 hours.
  const std::chrono::minutes reach{list.front().satellite.system == System::gps ? 73 * 60 + 1 : 4 * 60 + 1};
  const Message* chosen = nullptr;
  for (const Message& ephemeris : with_toe_near(list, time, reach)) {
    if (!wanted(ephemeris) || !ephemeris.covers(time)) continue;
    if (chosen == nullptr || rank_at(ephemeris, time) <= rank_at(*chosen, time)) chosen = &ephemeris;
  }
  return chosen;
}

template <class Message>
[[nodiscard]] const Message* best_of(std::span<const Message> list, GpsTime time) {
  return best_of(list, time, [](const Message&) { return true; });
}

/// Empty for a satellite that has none.
template <class Message>
[[nodiscard]] std::span<const Message> list_of(const std::map<SatelliteId, std::vector<Message>>& lists,
                                               SatelliteId satellite) {
  const auto found = lists.find(satellite);
  return found == lists.end() ? std::span<const Message>() : found->second;
}

}  // namespace perigee::nav
