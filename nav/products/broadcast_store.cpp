#include "nav/products/broadcast_store.hpp"

#include <algorithm>
#include <tuple>

namespace perigee::nav {
namespace {

bool goes_before(const Ephemeris& a, const Ephemeris& b) {
  return std::tie(a.toe, a.kind, a.transmitted) < std::tie(b.toe, b.kind, b.transmitted);
}

bool same_content(Ephemeris a, const Ephemeris& b) {
  a.transmitted = b.transmitted;
  return a == b;
}

/// Less is better.
auto rank(const Ephemeris& ephemeris, GpsTime time) {
  const double on_air_s = (time - ephemeris.transmitted).count();
  return std::tuple{ephemeris.kind, on_air_s < 0, std::abs(on_air_s), std::abs((time - ephemeris.toe).count())};
}

}  // namespace

bool BroadcastStore::add(const Ephemeris& ephemeris) {
  // Only its neighbours in time count as repeats, so that health which goes bad and comes back is all on record.
  auto& list = ephemerides_[ephemeris.satellite];
  const auto next = std::ranges::upper_bound(list, ephemeris, goes_before);
  if (next != list.begin() && same_content(*std::prev(next), ephemeris)) return false;
  if (next != list.end() && same_content(*next, ephemeris)) {
    next->transmitted = ephemeris.transmitted;
    return false;
  }
  list.insert(next, ephemeris);
  if (list.size() > max_per_satellite_) list.erase(list.begin());
  return true;
}

const Ephemeris* BroadcastStore::best(SatelliteId satellite, GpsTime time) const {
  const Ephemeris* chosen = nullptr;
  for (const Ephemeris& ephemeris : ephemerides(satellite)) {
    if (!ephemeris.covers(time)) continue;
    if (chosen == nullptr || rank(ephemeris, time) <= rank(*chosen, time)) chosen = &ephemeris;
  }
  return chosen;
}

const Ephemeris* BroadcastStore::nearest(SatelliteId satellite, GpsTime time) const {
  const auto distance = [&](const Ephemeris& ephemeris) { return std::chrono::abs(time - ephemeris.toe); };
  const Ephemeris* chosen = nullptr;
  for (const Ephemeris& ephemeris : ephemerides(satellite)) {
    if (!ephemeris.describes_an_orbit()) continue;
    if (chosen == nullptr || distance(ephemeris) < distance(*chosen)) chosen = &ephemeris;
  }
  return chosen;
}

std::optional<SatelliteState> BroadcastStore::state(SatelliteId satellite, GpsTime time) const {
  const Ephemeris* ephemeris = best(satellite, time);
  if (ephemeris == nullptr || !ephemeris->usable()) return std::nullopt;
  return ephemeris->state(time);
}

std::vector<SatelliteId> BroadcastStore::satellites() const {
  std::vector<SatelliteId> result;
  result.reserve(ephemerides_.size());
  for (const auto& entry : ephemerides_) result.push_back(entry.first);
  return result;
}

std::span<const Ephemeris> BroadcastStore::ephemerides(SatelliteId satellite) const {
  const auto found = ephemerides_.find(satellite);
  if (found == ephemerides_.end()) return {};
  return found->second;
}

}  // namespace perigee::nav
