#include "nav/products/broadcast_store.hpp"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "nav/products/ephemeris_choice.hpp"

namespace perigee::nav {
namespace {

auto order_of(const Ephemeris& e) { return std::tuple{e.toe, e.kind, e.transmitted}; }
auto order_of(const GlonassEphemeris& e) { return std::tuple{e.toe, e.kind, e.transmitted}; }
auto order_of(const SbasEphemeris& e) { return std::tuple{e.toe, e.transmitted}; }

template <class Message>
bool insert(std::vector<Message>& list, const Message& ephemeris, std::size_t max_size) {
  const auto repeats = [&](Message other) {
    other.transmitted = ephemeris.transmitted;
    return other == ephemeris;
  };
  // Only its neighbours in time count as repeats, so that health which goes bad and comes back is all on record.
  const auto next =
      std::ranges::upper_bound(list, order_of(ephemeris), {}, [](const Message& e) { return order_of(e); });
  if (next != list.begin() && repeats(*std::prev(next))) return false;
  if (next != list.end() && repeats(*next)) {
    next->transmitted = ephemeris.transmitted;
    return false;
  }
  list.insert(next, ephemeris);
  if (list.size() > max_size) list.erase(list.begin());
  return true;
}

}  // namespace

bool BroadcastStore::add(const Ephemeris& ephemeris) {
  return insert(ephemerides_[ephemeris.satellite], ephemeris, max_per_satellite_);
}

bool BroadcastStore::add(const GlonassEphemeris& ephemeris) {
  return insert(glonass_[ephemeris.satellite], ephemeris, max_per_satellite_);
}

bool BroadcastStore::add(const SbasEphemeris& ephemeris) {
  return insert(sbas_[ephemeris.satellite], ephemeris, max_per_satellite_);
}

bool BroadcastStore::add(const Almanac& almanac) {
  const auto [entry, first] = almanacs_.try_emplace(almanac.satellite, almanac);
  if (first) return true;
  Almanac& known = entry->second;
  // One that seems newer by years was dated in the wrong era, and must not keep out all that follow.
  const Seconds older_by = known.toa - almanac.toa;
  if (older_by > Seconds{0} && older_by < std::chrono::years{1}) return false;
  Almanac merged = almanac;
  if (!merged.healthy) merged.healthy = known.healthy;
  if (!merged.glonass_channel) merged.glonass_channel = known.glonass_channel;
  return std::exchange(known, merged) != merged;
}

void BroadcastStore::add(const BroadcastStore& other) {
  for (const auto& [satellite, list] : other.ephemerides_) {
    for (const Ephemeris& ephemeris : list) add(ephemeris);
  }
  for (const auto& [satellite, list] : other.glonass_) {
    for (const GlonassEphemeris& ephemeris : list) add(ephemeris);
  }
  for (const auto& [satellite, list] : other.sbas_) {
    for (const SbasEphemeris& ephemeris : list) add(ephemeris);
  }
  for (const auto& [satellite, almanac] : other.almanacs_) add(almanac);
  add(other.parameters_);
}

const Ephemeris* BroadcastStore::best(SatelliteId satellite, GpsTime time) const {
  return best_of(ephemerides(satellite), time);
}

const GlonassEphemeris* BroadcastStore::best_glonass(SatelliteId satellite, GpsTime time) const {
  return best_of(list_of(glonass_, satellite), time);
}

const SbasEphemeris* BroadcastStore::best_sbas(SatelliteId satellite, GpsTime time) const {
  return best_of(list_of(sbas_, satellite), time);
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
  const auto state_of = [&](const auto* ephemeris) {
    return ephemeris != nullptr && ephemeris->usable() ? std::optional(ephemeris->state(time)) : std::nullopt;
  };
  if (satellite.system == System::sbas) return state_of(best_sbas(satellite, time));
  return satellite.system == System::glonass ? state_of(best_glonass(satellite, time))
                                             : state_of(best(satellite, time));
}

std::optional<double> BroadcastStore::group_delay_s(SatelliteId satellite, char band, GpsTime time,
                                                    char attribute) const {
  if (satellite.system == System::sbas) {
    return band == '1' && best_sbas(satellite, time) != nullptr ? std::optional(0.0) : std::nullopt;
  }
  if (satellite.system == System::glonass) {
    const GlonassEphemeris* chosen = best_glonass(satellite, time);
    return chosen != nullptr ? chosen->group_delay_s(band) : std::nullopt;
  }
  const Ephemeris* chosen = best(satellite, time);
  if (chosen == nullptr) return std::nullopt;
  // The modern messages refer their clocks to the same signals as the first ones do, and tell each signal's own delay.
  std::optional<double> delay_s = chosen->group_delay_s(band, attribute);
  for (const Ephemeris& other : with_toe_near(ephemerides(satellite), time, std::chrono::hours{3})) {
    if (!(is_cnav(other.kind) || is_bcnav(other.kind)) || !other.covers(time)) continue;
    if (const auto told_s = other.group_delay_s(band, attribute)) delay_s = told_s;
  }
  return delay_s;
}

GlonassChannels BroadcastStore::glonass_channels() const {
  GlonassChannels channels;
  for (const auto& [satellite, almanac] : almanacs_) {
    if (almanac.glonass_channel) channels[satellite] = *almanac.glonass_channel;
  }
  for (const auto& [satellite, list] : glonass_) {
    std::ptrdiff_t most = 0;
    for (int channel = -7; channel <= 13; ++channel) {
      const auto votes = std::ranges::count_if(
          list, [&](const GlonassEphemeris& e) { return e.kind == GlonassMessage::fdma && e.channel == channel; });
      if (votes <= most) continue;
      most = votes;
      channels[satellite] = channel;
    }
  }
  return channels;
}

std::vector<SatelliteId> BroadcastStore::glonass_slots(int channel) const {
  std::vector<SatelliteId> slots;
  for (const auto& [satellite, its_channel] : glonass_channels()) {
    if (its_channel == channel) slots.push_back(satellite);
  }
  return slots;
}

std::vector<SatelliteId> BroadcastStore::known_satellites() const {
  std::set<SatelliteId> known;
  const auto note = [&](const auto& by_satellite) {
    for (const auto& entry : by_satellite) known.insert(entry.first);
  };
  note(ephemerides_);
  note(glonass_);
  note(sbas_);
  note(almanacs_);
  return {known.begin(), known.end()};
}

std::vector<SatelliteId> BroadcastStore::satellites() const {
  std::vector<SatelliteId> result;
  result.reserve(ephemerides_.size());
  for (const auto& entry : ephemerides_) result.push_back(entry.first);
  return result;
}

std::span<const Ephemeris> BroadcastStore::ephemerides(SatelliteId satellite) const {
  return list_of(ephemerides_, satellite);
}

}  // namespace perigee::nav
