#pragma once

#include <functional>

#include "sim/scenario/scenario.hpp"

namespace perigee::sim {

struct ReceiverState {
  nav::Position<nav::Itrf> position;
  nav::Velocity<nav::Itrf> velocity;
};

using Trajectory = std::function<ReceiverState(GpsTime)>;

[[nodiscard]] Trajectory make_trajectory(const Site& site, GpsTime start);
[[nodiscard]] Trajectory make_trajectory(const Orbit& orbit, GpsTime start);

}  // namespace perigee::sim
