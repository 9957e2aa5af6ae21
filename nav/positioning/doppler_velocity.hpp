#pragma once

#include "nav/positioning/point_solution.hpp"
#include "nav/positioning/sighting.hpp"

namespace perigee::nav {

/// Velocity and clock drift at a known position. `sigma_mps` is the Doppler's noise at 45 dB-Hz.
/// Empty without four Dopplers that agree.
[[nodiscard]] std::optional<Motion> solve_motion(std::vector<Sighting> sightings, double sigma_mps);

}  // namespace perigee::nav
