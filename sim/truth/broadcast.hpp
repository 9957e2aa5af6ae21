#pragma once

#include "core/reporter.hpp"
#include "nav/products/broadcast_store.hpp"
#include "sim/scenario/scenario.hpp"

namespace perigee::sim {

/// What the scenario's satellites send: one ephemeris each, and the system parameters, all as a receiver decodes them.
/// Throws a `DataError` if a satellite that was asked for, or a whole system, has no ephemeris for the time.
[[nodiscard]] nav::BroadcastStore choose_broadcast(const Scenario& scenario, Reporter& reporter);

}  // namespace perigee::sim
