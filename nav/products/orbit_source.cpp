#include "nav/products/orbit_source.hpp"

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {

std::optional<Emission> solve_light_time(const OrbitSource& orbits, SatelliteId satellite,
                                         const Position<Itrf>& receiver, GpsTime reception) {
  // Each pass shrinks the error by v/c, about 1e-5, so the third range is good to a micrometre.
  Seconds flight{0.075};
  Emission emission;
  for (int pass = 0; pass < 3; ++pass) {
    emission.time = reception - flight;
    const auto state = orbits.state(satellite, emission.time);
    if (!state) return std::nullopt;
    emission.satellite = *state;
    emission.satellite.position = after_earth_rotation(state->position, flight);
    emission.satellite.velocity = after_earth_rotation(state->velocity, flight);
    emission.range_m = norm(emission.satellite.position - receiver);
    flight = Seconds{emission.range_m / speed_of_light_mps};
  }
  emission.line_of_sight = direction_of(emission.satellite.position - receiver);
  return emission;
}

double range_rate_mps(const Emission& emission, const Velocity<Itrf>& receiver_velocity) {
  // The Earth's rotation moves both ends alike along the line of sight, so it counts only in the light-time factor.
  const SatelliteState& satellite = emission.satellite;
  const double receding_mps = dot(emission.line_of_sight, satellite.velocity + rotation_velocity(satellite.position));
  return dot(emission.line_of_sight, satellite.velocity - receiver_velocity) / (1 + receding_mps / speed_of_light_mps);
}

}  // namespace perigee::nav
