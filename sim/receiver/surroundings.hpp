#pragma once

#include "nav/dynamics/environment.hpp"
#include "nav/frames/orbit_state.hpp"
#include "sim/receiver/trajectory.hpp"

namespace perigee::sim {

/// The Earth's rotation by the built-in history, and the Sun and the Moon. Any thread may ask.
[[nodiscard]] nav::Environment environment_at(GpsTime time);

[[nodiscard]] inline nav::OrbitState in_space(const ReceiverState& state, const nav::EarthRotation& earth) {
  return {earth.to_gcrf(state.position), earth.velocity_in_gcrf(state.position, state.velocity)};
}

[[nodiscard]] inline ReceiverState earth_fixed(const nav::OrbitState& state, const nav::EarthRotation& earth) {
  return {earth.to_itrf(state.position), earth.velocity_in_itrf(state.position, state.velocity)};
}

}  // namespace perigee::sim
