#pragma once

#include "nav/formats/rinex_ephemeris.hpp"
#include "nav/products/glonass_ephemeris.hpp"

namespace perigee::nav {

/// RINEX 3.05 added a fifth.
inline constexpr std::size_t rinex_glonass_lines = 4;

[[nodiscard]] GlonassEphemeris parse_rinex_glonass(SatelliteId satellite, const RinexRecord& record);
/// As RINEX 3.05 and 4.
[[nodiscard]] std::string format_rinex_ephemeris(const GlonassEphemeris& ephemeris);

}  // namespace perigee::nav
