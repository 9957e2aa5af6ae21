#include "sim/receiver/platform.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "nav/models/pole_tide.hpp"
#include "nav/models/solid_tide.hpp"
#include "nav/models/troposphere.hpp"
#include "sim/receiver/propagated_orbit.hpp"

namespace perigee::sim {
namespace {

const nav::Antenna* calibration_of(const Scenario& scenario, const nav::AntennaCatalogue& antennas) {
  const std::string& type = scenario.antenna.type;
  if (type.empty()) return nullptr;
  if (const nav::Antenna* antenna = antennas.receiver(type).antenna) return antenna;
  throw UsageError(
      fmt::format("no ANTEX file has the antenna '{}'; add the one that does to constellation.product_files", type));
}

ClockNoise clock_noise_of(const Scenario& scenario) {
  constexpr double finest_s = 1.0 / 16;
  constexpr double steering_s = 16;
  const OscillatorSettings& oscillator = scenario.oscillator;
  return {Random(scenario.seed)["clock"], oscillator.stability.scaled(scenario.errors.receiver_clock), finest_s,
          oscillator.steered ? steering_s : seconds_per_week};
}

nav::Position<nav::Itrf> tide_at(const nav::Position<nav::Itrf>& marker, const nav::Environment& environment) {
  const nav::EarthOrientation& orientation = environment.orientation;
  const nav::SunAndMoon bodies{environment.earth.to_itrf(environment.sun), environment.earth.to_itrf(environment.moon)};
  const auto solid = nav::solid_tide(marker, bodies, environment.time);
  // A pole of exactly zero is an unknown one.
  if (orientation.pole_x_rad == 0 && orientation.pole_y_rad == 0) return solid;
  return solid + nav::pole_tide(marker, orientation, environment.time);
}

}  // namespace

Platform::Platform(const Scenario& scenario, Random world, const nav::AntennaCatalogue& antennas)
    : scenario_(scenario),
      weather_(world["weather"]),
      trajectory_(make_trajectory(scenario, world)),
      calibration_(calibration_of(scenario, antennas)),
      // A robot calibrates an antenna on the ground. In orbit the spacecraft around it changes its pattern.
      map_(Random(scenario.seed)["antenna"], scenario.errors.antenna_map * (scenario.in_orbit() ? 1 : 0.3)),
      clock_noise_(clock_noise_of(scenario)),
      code_delays_s_(biases_by_band(Random(scenario.seed)["code"], scenario.errors.code_biases * 3e-9)),
      phase_biases_cycles_(biases_by_band(Random(scenario.seed)["phase"], scenario.errors.phase_biases / 2)),
      delay_slope_s_per_hz_(Random(scenario.seed)["channels"].within(scenario.errors.code_biases * 1e-15)) {
  if (scenario.spacecraft) attitude_ = attitude_of(scenario);
  if (scenario.in_orbit() && scenario.errors.shapiro_delay && !scenario.oscillator.steered) {
    const ReceiverState first = state(scenario.start);
    first_r_dot_v_ = dot(first.position, first.velocity);
  }
}

Pose Platform::pose(GpsTime time) const {
  const ReceiverState now = state(time);
  const nav::Geodetic site = nav::to_geodetic(now.position);
  Pose pose{time, now, now.position, site, nav::LocalFrame(site)};
  pose.antenna = {pose.horizon.east, pose.horizon.north, pose.horizon.up};
  const nav::Enu& offset_m = scenario_.antenna.offset_m;
  pose.point = pose.point + pose.antenna.step(offset_m.east, offset_m.north, offset_m.up);
  pose.site.height_m += offset_m.up;
  pose.air = air_above(pose.site, time);

  const Errors& errors = scenario_.errors;
  if (!attitude_ && !errors.tides && !errors.wind_up && !errors.satellite_antennas && !scenario_.chapman_ionosphere)
    return pose;
  const nav::Environment environment = environment_at(time);
  pose.sun = environment.earth.to_itrf(environment.sun);
  if (attitude_) {
    pose.body = attitude_->body_axes(environment, in_space(now, environment.earth));
    pose.antenna = scenario_.spacecraft->antenna_axes(pose.body);
  } else if (errors.tides && site.height_m < nav::top_of_atmosphere_m) {
    pose.point = pose.point + tide_at(now.position, environment);
  }
  return pose;
}

std::optional<Air> Platform::air_above(const nav::Geodetic& site, GpsTime time) const {
  if (!scenario_.troposphere || !scenario_.climate_troposphere || site.height_m >= nav::top_of_atmosphere_m)
    return std::nullopt;
  Air air{nav::SiteTroposphere(site, time)};
  air.zenith = air.climate.zenith_delays(site.height_m);
  const double hours = (time - scenario_.start) / std::chrono::hours{1};
  const auto swing = [&](int part, double size, double step_h) {
    return scenario_.errors.weather * size * weather_[part].smooth(hours / step_h);
  };
  // In proportion to the air that is left above.
  const double gradient_m = 1.5e-4 * air.zenith.hydrostatic_m;
  air.north_gradient_m = swing(0, gradient_m, 3);
  air.east_gradient_m = swing(1, gradient_m, 3);
  air.zenith.hydrostatic_m *= 1 + swing(2, 0.005, 24);
  air.zenith.wet_m *= std::exp(swing(3, 0.25, 12) + swing(4, 0.03, 0.5));
  return air;
}

double Platform::clock_wander_s(GpsTime time) const {
  const double noise_s = clock_noise_.offset_s((time - scenario_.start).count());
  if (!first_r_dot_v_) return noise_s;
  const ReceiverState now = state(time);
  return noise_s - 2 * (dot(now.position, now.velocity) - *first_r_dot_v_) / (speed_of_light_mps * speed_of_light_mps);
}

nav::Delay Platform::antenna_delay(const Pose& pose, const dsp::Signal& signal,
                                   const nav::Direction<nav::Itrf>& direction) const {
  const char band = signal.observation_code.band;
  nav::Position<nav::Itrf> offset;
  if (attitude_) offset = scenario_.spacecraft->antenna_offset(pose.body, signal.system, band);
  const nav::Axes& axes = pose.antenna;
  double variation_m =
      map_.phase_m({dot(axes.x, direction), dot(axes.y, direction), dot(axes.z, direction)}, signal.carrier_hz);
  if (calibration_ != nullptr) {
    const nav::PhasePattern& pattern = *calibration_->pattern(signal.system, band).pattern;
    offset = offset + pattern.offset(axes);
    variation_m += pattern.variation_m(axes, direction);
  }
  return {-dot(offset, direction), variation_m - dot(offset, direction)};
}

double Platform::code_delay_s(const dsp::Signal& signal) const {
  return code_delays_s_[signal.id] + delay_slope_s_per_hz_ * (signal.carrier_hz - dsp::signal_of(signal.id).carrier_hz);
}

}  // namespace perigee::sim
