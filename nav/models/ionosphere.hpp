#pragma once

#include "nav/frames/geodetic.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// The delay of the code on L1 by the model of IS-GPS-200, times `klobuchar_share`. Zero parameters give the model's
/// night-time floor, 1.5 m at the zenith.
[[nodiscard]] double klobuchar_delay_m(const Klobuchar& model, const Geodetic& site, const LookAngles& look,
                                       GpsTime time);

/// How much of the model applies: all of it up to 100 km, and smoothly less until none at its shell, 350 km up.
[[nodiscard]] double klobuchar_share(double height_m);

/// Slant delay over vertical delay. Below the horizon it stays as at the horizon.
[[nodiscard]] double klobuchar_obliquity(double elevation_rad);

}  // namespace perigee::nav
