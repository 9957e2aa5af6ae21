#pragma once

#include <span>

#include "core/observation.hpp"
#include "nav/positioning/point_solution.hpp"
#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// A measurement that has a Doppler, with the geometry that it has from the receiver's position.
struct DopplerSighting {
  Observation observation;
  Emission emission;
};

/// Velocity and clock drift at a known position, from one signal of each satellite. The drift is that of the first
/// one's band. `sigma_mps` is the Doppler's noise on L1 at 45 dB-Hz. Empty without four Dopplers that agree.
[[nodiscard]] std::optional<Motion> solve_motion(std::span<const DopplerSighting> sightings, double sigma_mps);

}  // namespace perigee::nav
