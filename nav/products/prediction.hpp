#pragma once

#include "nav/frames/geodetic.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

/// What a receiver with a perfect clock should expect of a satellite.
struct Prediction {
  LookAngles look;
  /// The Earth is not in the way. From orbit that holds well below zero elevation.
  bool in_view = false;
  double doppler_hz = 0;
};

/// For any system: from the nearest ephemeris, even if it is old or unhealthy, or from the almanac where that is the
/// fresher by a day. The state vectors of GLONASS and SBAS serve for three days. Empty if the store has nothing of use.
[[nodiscard]] std::optional<Prediction> predict(const BroadcastStore& store, SatelliteId satellite, double carrier_hz,
                                                const Position<Itrf>& position, const Velocity<Itrf>& velocity,
                                                GpsTime time);

/// From the same orbit, so it is good to some kilometres. Its clock has no offset for GLONASS and SBAS.
[[nodiscard]] std::optional<Emission> rough_emission(const BroadcastStore& store, SatelliteId satellite,
                                                     const Position<Itrf>& receiver, GpsTime time);

}  // namespace perigee::nav
