#pragma once

#include "nav/frames/axes.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// A site on the sphere, on which the tides of the solid Earth are defined.
struct Geocentric {
  explicit Geocentric(const Position<Itrf>& site)
      : latitude_rad(std::atan2(site.z, std::hypot(site.x, site.y))), longitude_rad(std::atan2(site.y, site.x)) {}

  [[nodiscard]] Position<Itrf> step(const Enu& m) const {
    const LocalFrame local({latitude_rad, longitude_rad});
    return Axes{local.east, local.north, local.up}.step(m.east, m.north, m.up);
  }

  double latitude_rad;
  double longitude_rad;
};

}  // namespace perigee::nav
