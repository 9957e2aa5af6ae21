#pragma once

#include <array>

#include "nav/frames/earth_orientation.hpp"
#include "nav/frames/slow_series.hpp"
#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// How the Earth-fixed frame lies in the celestial one at an instant.
struct EarthRotation {
  /// The Earth-fixed axes.
  Direction<Gcrf> x;
  Direction<Gcrf> y;
  Direction<Gcrf> z;
  /// What the Earth turns about, and how fast.
  Direction<Itrf> pole;
  double rate_radps = 0;

  /// These two only change the axes. The velocity of a moving point needs the two below.
  template <class Unit>
  [[nodiscard]] Vector<Gcrf, Unit> to_gcrf(const Vector<Itrf, Unit>& v) const {
    const Direction<Gcrf> sum = v.x * x + v.y * y + v.z * z;
    return {sum.x, sum.y, sum.z};
  }
  template <class Unit>
  [[nodiscard]] Vector<Itrf, Unit> to_itrf(const Vector<Gcrf, Unit>& v) const {
    return {dot(x, v), dot(y, v), dot(z, v)};
  }

  [[nodiscard]] Velocity<Gcrf> velocity_in_gcrf(const Position<Itrf>& position, const Velocity<Itrf>& velocity) const;
  [[nodiscard]] Velocity<Itrf> velocity_in_itrf(const Position<Gcrf>& position, const Velocity<Gcrf>& velocity) const;
};

/// IERS Conventions 2010, chapter 5, with IAU 2006/2000A precession and nutation. It caches, so keep one per thread.
class CelestialFrame {
 public:
  CelestialFrame();

  /// `orientation` is taken as it is: tidal terms within the day are the caller's to add.
  [[nodiscard]] EarthRotation at(GpsTime time, const EarthOrientation& orientation);

 private:
  /// X, Y and s of the celestial intermediate pole.
  SlowSeries<3> pole_rad_;
};

}  // namespace perigee::nav
