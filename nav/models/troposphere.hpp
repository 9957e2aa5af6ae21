#pragma once

#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// Above this the air delays nothing.
inline constexpr double top_of_atmosphere_m = 100e3;

/// Saastamoinen's zenith delays in the standard atmosphere at 50 % humidity, mapped by Niell's functions for mid
/// latitudes. Below the horizon it stays as at the horizon.
[[nodiscard]] double troposphere_delay_m(const Geodetic& site, double elevation_rad);

}  // namespace perigee::nav
