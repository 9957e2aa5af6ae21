#pragma once

#include "nav/frames/earth_orientation.hpp"
#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// How far polar motion displaces a site, up to 25 mm. IERS Conventions 2010, section 7.1.4, with the secular pole of
/// 2018. It needs the real pole: a default `orientation` gives an error as large as the effect, so skip the call.
[[nodiscard]] Position<Itrf> pole_tide(const Position<Itrf>& site, const EarthOrientation& orientation, GpsTime time);

}  // namespace perigee::nav
