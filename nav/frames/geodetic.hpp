#pragma once

#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// On the WGS 84 ellipsoid.
struct Geodetic {
  double latitude_rad = 0;
  double longitude_rad = 0;
  double height_m = 0;
};

[[nodiscard]] Position<Itrf> to_position(const Geodetic& site);
/// Exact to rounding from deep underground to beyond the Moon, and finite everywhere.
[[nodiscard]] Geodetic to_geodetic(const Position<Itrf>& position);

struct Enu {
  double east = 0;
  double north = 0;
  double up = 0;
};

struct LookAngles {
  /// From north through east, 0 to 2 pi.
  double azimuth_rad = 0;
  double elevation_rad = 0;
};

/// The axes of a site's horizon.
struct LocalFrame {
  explicit LocalFrame(const Geodetic& site);

  template <class Unit>
  [[nodiscard]] Enu to_enu(const Vector<Itrf, Unit>& v) const {
    return {dot(east, v), dot(north, v), dot(up, v)};
  }
  [[nodiscard]] LookAngles look_angles(const Direction<Itrf>& direction) const;

  Direction<Itrf> east;
  Direction<Itrf> north;
  Direction<Itrf> up;
};

/// The height of the lowest point of the straight line between two points. Negative if the Earth is in the way.
[[nodiscard]] double lowest_height_m(const Position<Itrf>& from, const Position<Itrf>& to);

}  // namespace perigee::nav
