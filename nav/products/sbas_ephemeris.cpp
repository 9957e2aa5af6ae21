#include "nav/products/sbas_ephemeris.hpp"

#include <cmath>

namespace perigee::nav {

bool SbasEphemeris::usable() const {
  constexpr double geostationary_radius_m = 42'164e3;
  constexpr int ranging_off = 1;
  constexpr int not_told = 16;
  if (health && (*health & (ranging_off | not_told)) == ranging_off) return false;
  return accuracy_m && std::abs(norm(position) - geostationary_radius_m) < 1000e3;
}

bool SbasEphemeris::covers(GpsTime time) const {
  constexpr Seconds time_out{360};  // DO-229's, for flight en route
  return std::chrono::abs(time - toe) <= time_out;
}

SatelliteState SbasEphemeris::state(GpsTime time) const {
  const Seconds age = time - toe;
  const auto [ax, ay, az] = acceleration_mps2;
  const Velocity<Itrf> gained{ax * age.count(), ay * age.count(), az * age.count()};
  // The relativistic term is part of the broadcast clock. No corrections are applied, so the URA is taken whole.
  return {.position = position + (velocity + 0.5 * gained) * age,
          .velocity = velocity + gained,
          .clock_offset_s = clock_offset_s + clock_drift * age.count(),
          .clock_drift = clock_drift,
          .range_sigma_m = accuracy_m.value_or(0)};
}

}  // namespace perigee::nav
