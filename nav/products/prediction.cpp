#include "nav/products/prediction.hpp"

#include "core/constants.hpp"

namespace perigee::nav {

std::optional<Prediction> predict(const BroadcastStore& store, SatelliteId satellite, double carrier_hz,
                                  const Position<Itrf>& position, const Velocity<Itrf>& velocity, GpsTime time) {
  const Ephemeris* ephemeris = store.nearest(satellite, time);
  if (ephemeris == nullptr) return std::nullopt;
  const auto emission = solve_light_time(EphemerisOrbit(*ephemeris), satellite, position, time);
  if (!emission) return std::nullopt;

  const LookAngles look = LocalFrame(to_geodetic(position)).look_angles(emission->line_of_sight);
  const double shift = emission->satellite.clock_drift - range_rate_mps(*emission, velocity) / speed_of_light_mps;
  return Prediction{.look = look,
                    .in_view = look.elevation_rad > 0 || lowest_height_m(position, emission->satellite.position) > 0,
                    .doppler_hz = shift * carrier_hz};
}

}  // namespace perigee::nav
