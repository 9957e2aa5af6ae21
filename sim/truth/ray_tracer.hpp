#pragma once

#include "sim/errors/ionosphere.hpp"
#include "sim/receiver/platform.hpp"
#include "sim/sky/sky.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::sim {

/// The way from one satellite to a receiver at one instant: all that its signals share.
struct Ray {
  const Transmitter* transmitter = nullptr;
  /// With the true clock.
  nav::Emission emission;
  /// In the antenna's axes.
  nav::LookAngles look;
  bool in_view = false;
  /// The range and the satellite's clock, with what delays all signals alike.
  double common_m = 0;
  Plasma plasma;
  nav::Axes satellite_axes;
  double wind_up_cycles = 0;
  double path_gain_db = 0;
};

/// The physics between the satellites and one receiver. Threads may share it.
class RayTracer {
 public:
  RayTracer(const Scenario& scenario, std::shared_ptr<const Sky> sky);

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const Sky& sky() const { return *sky_; }
  [[nodiscard]] const std::shared_ptr<const Sky>& shared_sky() const { return sky_; }
  [[nodiscard]] const Platform& platform() const { return platform_; }

  /// Empty where the satellite's orbit is not known. Its wind-up is the one nearest to `earlier_wind_up_cycles`.
  [[nodiscard]] std::optional<Ray> trace(const Transmitter& transmitter, const Pose& pose,
                                         double earlier_wind_up_cycles) const;
  [[nodiscard]] double cn0_dbhz(const Ray& ray, SignalId signal) const;
  /// `signal` is the satellite's own row.
  [[nodiscard]] Arrival arrival(const Ray& ray, const Pose& pose, const dsp::Signal& signal) const;

 private:
  [[nodiscard]] bool is_clear(const Ray& ray, const Pose& pose) const;
  [[nodiscard]] double troposphere_m(const Pose& pose, const nav::LookAngles& look) const;

  Scenario scenario_;
  std::shared_ptr<const Sky> sky_;
  Platform platform_;
  std::optional<Ionosphere> ionosphere_;
};

/// What the periodic relativistic term adds to a clock in orbit.
[[nodiscard]] inline double relativity_s(const nav::SatelliteState& state) {
  return -2 * dot(state.position, state.velocity) / (speed_of_light_mps * speed_of_light_mps);
}

/// E5's group delay is a slope of the phase across its band, so each sideband's carrier has its share.
[[nodiscard]] double sideband_cycles(const dsp::Signal& signal, double e5_delay_s);

}  // namespace perigee::sim
