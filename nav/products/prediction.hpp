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

/// From the nearest ephemeris, even if it is days old or unhealthy. Empty if the store has none of that satellite.
[[nodiscard]] std::optional<Prediction> predict(const BroadcastStore& store, SatelliteId satellite, double carrier_hz,
                                                const Position<Itrf>& position, const Velocity<Itrf>& velocity,
                                                GpsTime time);

}  // namespace perigee::nav
