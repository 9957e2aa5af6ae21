#include "nav/messages/almanac_record.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"
#include "nav/messages/ephemeris_record.hpp"
#include "nav/messages/field.hpp"
#include "nav/messages/system_time.hpp"
#include "nav/products/ephemeris.hpp"

namespace perigee::nav {
namespace {

/// Or takes them off, for a `sign` of -1.
void add_reference_values(Almanac& almanac, int sign) {
  constexpr int last_inclined_qzss = 6;
  const auto [system, number] = almanac.satellite;
  if (system == System::galileo) {
    almanac.sqrt_a += sign * std::sqrt(29'600e3);
    almanac.inclination_rad += sign * 56 * radians_per_degree;
  } else if (system == System::qzss && number <= last_inclined_qzss) {
    almanac.eccentricity += sign * 0.06;
    almanac.inclination_rad += sign * 0.25 * semicircle_rad;
  } else if (system == System::gps || (system == System::beidou && !is_beidou_geo(almanac.satellite))) {
    almanac.inclination_rad += sign * 0.3 * semicircle_rad;
  }
}

}  // namespace

AlmanacRecord AlmanacRecord::from(const Almanac& almanac) {
  AlmanacRecord record{almanac, almanac.satellite.number};
  record.orbit_type = beidou_orbit_type(almanac.satellite, almanac.sqrt_a);
  add_reference_values(record, -1);
  record.toa = almanac.toa - time_origin(almanac.satellite.system);
  record.node_rad = std::remainder(almanac.node_rad + earth_rotation_radps * record.toa.seconds_of_week(), two_pi);
  record.perigee_rad = std::remainder(almanac.perigee_rad, two_pi);
  return record;
}

std::optional<Almanac> AlmanacRecord::almanac(System system) const {
  Almanac result = *this;
  result.satellite = {system, number};
  add_reference_values(result, 1);
  if (number == 0 || result.sqrt_a * result.sqrt_a < earth_radius_m) return std::nullopt;
  result.toa = toa + time_origin(system);
  result.node_rad = std::remainder(node_rad - earth_rotation_radps * toa.seconds_of_week(), two_pi);
  if (health_bits != not_told) result.healthy = health_bits == 0;
  return result;
}

}  // namespace perigee::nav
