#pragma once

#include <functional>

#include "sim/errors/random.hpp"
#include "sim/scenario/scenario.hpp"

namespace perigee::sim {

/// Of a spacecraft's centre of mass, or of the marker, which tides do not move.
struct ReceiverState {
  nav::Position<nav::Itrf> position;
  nav::Velocity<nav::Itrf> velocity;
};

/// From a little before the start to a little after the end. Threads may share it.
using Trajectory = std::function<ReceiverState(GpsTime)>;

/// Of the first receiver. Throws a `DataError` if its file does not cover the scenario.
[[nodiscard]] Trajectory make_trajectory(const Scenario& scenario, Random world);

/// Where one of `Scenario::receiver_names` starts, if the first starts at `first`.
[[nodiscard]] Motion motion_of_receiver(const Scenario& scenario, std::size_t index, const ReceiverState& first);

}  // namespace perigee::sim
