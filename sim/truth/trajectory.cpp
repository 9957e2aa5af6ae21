#include "sim/truth/trajectory.hpp"

#include <cmath>

#include "nav/frames/earth.hpp"
#include "nav/products/ephemeris.hpp"

namespace perigee::sim {

Trajectory make_trajectory(const Site& site, GpsTime start) {
  const nav::LocalFrame axes(site.start);
  const auto sum =
      site.velocity_mps.east * axes.east + site.velocity_mps.north * axes.north + site.velocity_mps.up * axes.up;
  const ReceiverState first{nav::to_position(site.start), {sum.x, sum.y, sum.z}};
  return [=](GpsTime time) { return ReceiverState{first.position + first.velocity * (time - start), first.velocity}; };
}

Trajectory make_trajectory(const Orbit& orbit, GpsTime start) {
  // A broadcast orbit without its corrections is a two-body one, and Galileo's has today's value of GM.
  const nav::Ephemeris elements{
      .satellite = {System::galileo, 0},
      .toe = start,
      .sqrt_a = std::sqrt(nav::earth_radius_m + orbit.height_m),
      .eccentricity = orbit.eccentricity,
      .inclination_rad = orbit.inclination_rad,
      .node_rad = orbit.node_longitude_rad + nav::earth_rotation_radps * start.seconds_of_week(),
      .perigee_rad = orbit.perigee_rad,
      .mean_anomaly_rad = orbit.mean_anomaly_rad};
  return [=](GpsTime time) {
    const nav::SatelliteState state = elements.state(time);
    return ReceiverState{state.position, state.velocity};
  };
}

}  // namespace perigee::sim
