#pragma once

#include "nav/frames/geodetic.hpp"
#include "nav/products/system_parameters.hpp"

namespace perigee::nav {

/// The delay of the code on L1 by the eight parameters of BeiDou's D1 and D2, times `klobuchar_share`. It is
/// Klobuchar's idea, but in geographic latitude and with a shell at 375 km (BDS-SIS-ICD-B1I, 5.2.4.7).
[[nodiscard]] double beidou_ionosphere_delay_m(const Klobuchar& model, const Geodetic& site, const LookAngles& look,
                                               GpsTime time);

}  // namespace perigee::nav
