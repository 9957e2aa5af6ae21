#include "nav/products/broadcast_store.hpp"

#include <algorithm>
#include <tuple>

namespace perigee::nav {
namespace {

auto order_of(const Ephemeris& e) { return std::tuple{e.toe, e.kind, e.transmitted}; }
auto order_of(const GlonassEphemeris& e) { return std::tuple{e.toe, e.transmitted}; }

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

template <class Message>
std::span<const Message> with_toe_near(std::span<const Message> list, GpsTime time, Seconds reach) {
  return {std::ranges::lower_bound(list, time - reach, {}, &Message::toe),
          std::ranges::upper_bound(list, time + reach, {}, &Message::toe)};
}

/// Less is better.
auto rank(const Ephemeris& ephemeris, GpsTime time) {
  const double on_air_s = (time - ephemeris.transmitted).count();
  return std::tuple{ephemeris.kind, on_air_s < 0, std::abs(on_air_s), std::abs((time - ephemeris.toe).count())};
}

}  // namespace

bool BroadcastStore::add(const Ephemeris& ephemeris) {
  return insert(ephemerides_[ephemeris.satellite], ephemeris, max_per_satellite_);
}

bool BroadcastStore::add(const GlonassEphemeris& ephemeris) {
  return insert(glonass_[ephemeris.satellite], ephemeris, max_per_satellite_);
}

void BroadcastStore::add(const BroadcastStore& other) {
  for (const auto& [satellite, list] : other.ephemerides_) {
    for (const Ephemeris& ephemeris : list) add(ephemeris);
  }
  for (const auto& [satellite, list] : other.glonass_) {
    for (const GlonassEphemeris& ephemeris : list) add(ephemeris);
  }
  add(other.parameters_);
}

const Ephemeris* BroadcastStore::best(SatelliteId satellite, GpsTime time) const {
  // No fit reaches further: GPS's longest lasts 146 hours.
  const std::chrono::minutes reach{satellite.system == System::gps ? 73 * 60 + 1 : 4 * 60 + 1};
  const Ephemeris* chosen = nullptr;
  for (const Ephemeris& ephemeris : with_toe_near(ephemerides(satellite), time, reach)) {
    if (!ephemeris.covers(time)) continue;
    if (chosen == nullptr || rank(ephemeris, time) <= rank(*chosen, time)) chosen = &ephemeris;
  }
  return chosen;
}

const GlonassEphemeris* BroadcastStore::best_glonass(SatelliteId satellite, GpsTime time) const {
  const auto found = glonass_.find(satellite);
  if (found == glonass_.end()) return nullptr;
  const auto distance = [&](const GlonassEphemeris& ephemeris) { return std::chrono::abs(time - ephemeris.toe); };
  const GlonassEphemeris* chosen = nullptr;
  for (const GlonassEphemeris& ephemeris : with_toe_near(std::span(found->second), time, std::chrono::hours{1})) {
    if (ephemeris.covers(time) && (chosen == nullptr || distance(ephemeris) <= distance(*chosen))) chosen = &ephemeris;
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
  const auto state_of = [&](const auto* ephemeris) {
    return ephemeris != nullptr && ephemeris->usable() ? std::optional(ephemeris->state(time)) : std::nullopt;
  };
  return satellite.system == System::glonass ? state_of(best_glonass(satellite, time))
                                             : state_of(best(satellite, time));
}

std::optional<double> BroadcastStore::group_delay_s(SatelliteId satellite, char band, GpsTime time) const {
  const auto delay_of = [&](const auto* ephemeris) {
    return ephemeris != nullptr ? ephemeris->group_delay_s(band) : std::nullopt;
  };
  return satellite.system == System::glonass ? delay_of(best_glonass(satellite, time))
                                             : delay_of(best(satellite, time));
}

GlonassChannels BroadcastStore::glonass_channels() const {
  GlonassChannels channels;
  for (const auto& [satellite, list] : glonass_) {
    std::ptrdiff_t most = 0;
    for (int channel = -7; channel <= 13; ++channel) {
      const auto votes = std::ranges::count(list, channel, &GlonassEphemeris::channel);
      if (votes <= most) continue;
      most = votes;
      channels[satellite] = channel;
    }
  }
  return channels;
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
