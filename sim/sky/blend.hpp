#pragma once

#include "sim/sky/ephemeris_fit.hpp"

namespace perigee::sim {

/// One smooth orbit and clock from a satellite's ephemerides, which each give way gradually to the next. It bridges the
/// hours that a station's file lacks, where it may be kilometres from the real satellite. Null if there is no
/// ephemeris within half a day of `span`.
[[nodiscard]] Path blended_path(const nav::BroadcastStore& store, SatelliteId satellite, const nav::TimeSpan& span);

}  // namespace perigee::sim
