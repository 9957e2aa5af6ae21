#pragma once

#include "nav/products/broadcast_store.hpp"

namespace perigee::sim {

/// Thirty GPS and 24 Galileo satellites in Walker patterns, with ephemerides that hold for two hours from `start`.
/// They are not where the real satellites of those numbers are.
[[nodiscard]] nav::BroadcastStore nominal_constellation(GpsTime start);

/// A moderate day.
[[nodiscard]] nav::Klobuchar nominal_ionosphere();

}  // namespace perigee::sim
