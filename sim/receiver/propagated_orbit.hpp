#pragma once

#include "nav/spacecraft/attitude.hpp"
#include "sim/receiver/surroundings.hpp"

namespace perigee::sim {

/// By the scenario's quaternions, or else by its spacecraft's law.
[[nodiscard]] nav::Attitude attitude_of(const Scenario& scenario);

/// Integrates as far as it is asked, and keeps only the last hour and a state for every five minutes before. The
/// trajectory throws a `DataError` once the orbit has decayed.
[[nodiscard]] Trajectory propagated_orbit(const nav::OrbitState& start, const Scenario& scenario, Random world);

}  // namespace perigee::sim
