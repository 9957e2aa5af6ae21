#pragma once

#include <vector>

#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

/// With toa at toe. They keep within some kilometres of the true orbit for a day.
[[nodiscard]] Almanac almanac_of(const Ephemeris& ephemeris);
[[nodiscard]] Almanac almanac_of(const GlonassEphemeris& ephemeris);

/// Of a satellite that is kept over one longitude, from a rough state of it.
[[nodiscard]] Almanac geosynchronous_almanac(SatelliteId satellite, GpsTime time, const SatelliteState& state);

/// The same orbit and clock about another time.
[[nodiscard]] Almanac referred_to(Almanac almanac, GpsTime toa);

/// In the order of the satellites: the store's almanac of each, or else one from its middle ephemeris. SBAS's
/// ephemerides give none.
[[nodiscard]] std::vector<Almanac> almanacs_of(const BroadcastStore& store, System system);

}  // namespace perigee::nav
