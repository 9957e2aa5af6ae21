#include "nav/products/prediction.hpp"

#include "core/constants.hpp"
#include "nav/products/ephemeris_choice.hpp"
#include "nav/products/single_orbit.hpp"

namespace perigee::nav {
namespace {

/// The nearest one, ready to be integrated. GLONASS's equations of motion hold for any high orbit, and for days,
/// whereas SBAS's parabola and the pull of the Sun and the Moon hold for an hour.
template <class Message>
std::optional<GlonassEphemeris> nearest_state_vector(std::span<const Message> list, GpsTime time) {
  std::optional<GlonassEphemeris> nearest;
  Seconds reach = std::chrono::days{3};
  for (const Message& e : list) {
    const Seconds age = std::chrono::abs(time - e.toe);
    const bool high_orbit = norm(e.position) > 20'000e3 && norm(e.position) < 45'000e3;
    if (age > reach || !high_orbit) continue;
    reach = age;
    nearest = {.toe = e.toe, .position = e.position, .velocity = e.velocity, .clock_drift = e.clock_drift};
  }
  return nearest;
}

/// So that the light time's iteration does not integrate the whole way each time.
GlonassEphemeris moved_to(const GlonassEphemeris& vector, GpsTime time) {
  const SatelliteState state = vector.state(time);
  return {.toe = time, .position = state.position, .velocity = state.velocity, .clock_drift = state.clock_drift};
}

}  // namespace

std::optional<Emission> rough_emission(const BroadcastStore& store, SatelliteId satellite,
                                       const Position<Itrf>& receiver, GpsTime time) {
  const auto almanac = store.almanacs().find(satellite);
  const bool has_almanac = almanac != store.almanacs().end();
  const auto beats_almanac = [&](GpsTime toe) {
    return !has_almanac ||
           std::chrono::abs(time - toe) < std::chrono::abs(time - almanac->second.toa) + std::chrono::days{1};
  };
  const auto by = [&](const auto& orbit) { return solve_light_time(SingleOrbit(orbit), satellite, receiver, time); };

  const Ephemeris* elements = store.nearest(satellite, time);
  if (elements != nullptr && beats_almanac(elements->toe)) return by(*elements);
  const auto vector = satellite.system == System::sbas
                          ? nearest_state_vector(list_of(store.sbas(), satellite), time)
                          : nearest_state_vector(list_of(store.glonass(), satellite), time);
  if (vector && beats_almanac(vector->toe)) return by(moved_to(*vector, time));
  return has_almanac ? by(almanac->second) : std::nullopt;
}

std::optional<Prediction> predict(const BroadcastStore& store, SatelliteId satellite, double carrier_hz,
                                  const Position<Itrf>& position, const Velocity<Itrf>& velocity, GpsTime time) {
  const auto emission = rough_emission(store, satellite, position, time);
  if (!emission) return std::nullopt;

  const LookAngles look = LocalFrame(to_geodetic(position)).look_angles(emission->line_of_sight);
  const double shift = emission->satellite.clock_drift - range_rate_mps(*emission, velocity) / speed_of_light_mps;
  return Prediction{.look = look,
                    .in_view = look.elevation_rad > 0 || lowest_height_m(position, emission->satellite.position) > 0,
                    .doppler_hz = shift * carrier_hz};
}

}  // namespace perigee::nav
