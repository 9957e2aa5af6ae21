#pragma once

#include <cmath>

#include "core/carrier.hpp"
#include "core/observation.hpp"

namespace perigee::nav {

/// Its tracking noise, as a multiple of that at 45 dB-Hz.
[[nodiscard]] inline double relative_noise(const Observation& observation) {
  constexpr double usual_dbhz = 42;
  const double cn0_dbhz = observation.cn0_dbhz.value_or(0);
  // The limit keeps a noise-free simulation from promising more than the models can hold.
  return std::pow(10.0, (45 - (cn0_dbhz > 0 ? std::min(cn0_dbhz, 55.0) : usual_dbhz)) / 20);
}

/// The same for all that a front end treats alike: the systems that share a carrier, and GLONASS's channels.
[[nodiscard]] inline double band_centre_hz(SatelliteId satellite, ObservationCode code) {
  return carrier_hz(satellite.system, code.band, 0).value_or(0);
}

/// How much more the ionosphere delays a carrier than it does L1.
[[nodiscard]] inline double dispersion(double carrier_hz) {
  return (l1_carrier_hz / carrier_hz) * (l1_carrier_hz / carrier_hz);
}

}  // namespace perigee::nav
