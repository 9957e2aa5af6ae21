#pragma once

#include "nav/frames/sun_and_moon.hpp"

namespace perigee::nav {

/// The step from a site's conventional tide-free position, which is the ITRF's, to where the solid Earth tide has put
/// it. IERS Conventions 2010, section 7.1.1, steps 1 and 2.
[[nodiscard]] Position<Itrf> solid_tide(const Position<Itrf>& site, const SunAndMoon& bodies, GpsTime time);

}  // namespace perigee::nav
