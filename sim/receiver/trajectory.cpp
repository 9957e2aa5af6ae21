#include "sim/receiver/trajectory.hpp"

#include <cmath>

#include "nav/frames/earth.hpp"
#include "nav/products/ephemeris.hpp"
#include "sim/receiver/propagated_orbit.hpp"
#include "sim/receiver/recorded_path.hpp"

namespace perigee::sim {
namespace {

nav::Position<nav::Itrf> step_of(const nav::LocalFrame& axes, const nav::Enu& step) {
  return nav::Axes{axes.east, axes.north, axes.up}.step(step.east, step.north, step.up);
}

Trajectory straight_line(const Site& site, GpsTime start) {
  const ReceiverState first{nav::to_position(site.start), nav::in_unit<nav::MetresPerSecond>(
                                                              step_of(nav::LocalFrame(site.start), site.velocity_mps))};
  return [=](GpsTime time) { return ReceiverState{first.position + first.velocity * (time - start), first.velocity}; };
}

Trajectory two_body_orbit(const Orbit& orbit, GpsTime start) {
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

nav::OrbitState start_of(const StateVector& given, GpsTime start) {
  const auto [x, y, z] = given.position_m;
  const auto [vx, vy, vz] = given.velocity_mps;
  if (given.celestial) return {{x, y, z}, {vx, vy, vz}};
  return in_space({{x, y, z}, {vx, vy, vz}}, environment_at(start).earth);
}

/// Gives a spacecraft the first one's energy, and so its period. With the same osculating axis instead, the Earth's
/// flattening would part them by hundreds of kilometres a day.
StateVector in_step_with(const ReceiverState& first, const ReceiverState& own, bool flattened) {
  const auto potential = [&](const nav::Position<nav::Itrf>& r) {
    const double flattening = flattened ? 1.08263e-3 * std::pow(nav::earth_radius_m, 2) / dot(r, r) : 0;
    return nav::earth_gm_m3ps2 / norm(r) * (1 - flattening * (1.5 * r.z * r.z / dot(r, r) - 0.5));
  };
  const auto through_space = [](const ReceiverState& state) {
    return state.velocity + rotation_velocity(state.position);
  };
  const double speed_mps =
      std::sqrt(std::pow(norm(through_space(first)), 2) + 2 * (potential(own.position) - potential(first.position)));
  const auto [x, y, z] = own.position;
  const auto [vx, vy, vz] = speed_mps / norm(through_space(own)) * through_space(own) - rotation_velocity(own.position);
  return {{x, y, z}, {vx, vy, vz}};
}

/// The along-track offset follows the orbit's curve.
ReceiverState offset_in_orbit(const ReceiverState& first, const std::array<double, 3>& offset_m) {
  const auto velocity = first.velocity + rotation_velocity(first.position);
  const nav::OrbitalAxes axes(first.position, velocity);
  const double angle_rad = offset_m[1] / norm(first.position);
  const nav::Axes turned{std::cos(angle_rad) * axes.radial + std::sin(angle_rad) * axes.along_track,
                         std::cos(angle_rad) * axes.along_track - std::sin(angle_rad) * axes.radial, axes.cross_track};
  const auto position = turned.step(norm(first.position) + offset_m[0], 0, offset_m[2]);
  const auto through_space = turned.step(dot(velocity, axes.radial), dot(velocity, axes.along_track), 0);
  return {position, nav::in_unit<nav::MetresPerSecond>(through_space) - rotation_velocity(position)};
}

Orbit walker_orbit(Orbit orbit, const Walker& walker, int index) {
  const int per_plane = walker.satellites / walker.planes;
  const int plane = index / per_plane;
  orbit.node_longitude_rad += two_pi * plane / walker.planes;
  orbit.mean_anomaly_rad += two_pi * (index % per_plane * walker.planes + walker.phasing * plane) / walker.satellites;
  return orbit;
}

}  // namespace

Trajectory make_trajectory(const Scenario& scenario, Random world) {
  const GpsTime start = scenario.start;
  if (const auto* site = std::get_if<Site>(&scenario.receiver)) return straight_line(*site, start);
  if (const auto* path = std::get_if<RecordedPath>(&scenario.receiver)) return recorded_path(*path, scenario);
  if (const auto* state = std::get_if<StateVector>(&scenario.receiver))
    return propagated_orbit(start_of(*state, start), scenario, world);
  Trajectory two_body = two_body_orbit(std::get<Orbit>(scenario.receiver), start);
  if (!scenario.propagation.full_forces) return two_body;
  return propagated_orbit(in_space(two_body(start), environment_at(start).earth), scenario, world);
}

Motion motion_of_receiver(const Scenario& scenario, std::size_t index, const ReceiverState& first) {
  if (index == 0) return scenario.receiver;
  const bool flattened = scenario.propagation.full_forces && scenario.propagation.gravity_degree >= 2;
  if (scenario.walker) {
    const Orbit orbit = walker_orbit(std::get<Orbit>(scenario.receiver), *scenario.walker, static_cast<int>(index));
    if (!flattened) return orbit;
    return in_step_with(first, two_body_orbit(orbit, scenario.start)(scenario.start), flattened);
  }
  const std::array<double, 3>& offset_m = scenario.formation.at(index - 1).offset_m;
  if (scenario.in_orbit()) return in_step_with(first, offset_in_orbit(first, offset_m), flattened);
  const nav::LocalFrame axes(nav::to_geodetic(first.position));
  return Site{nav::to_geodetic(first.position + step_of(axes, {offset_m[0], offset_m[1], offset_m[2]}))};
}

}  // namespace perigee::sim
