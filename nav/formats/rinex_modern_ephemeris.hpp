#pragma once

#include "nav/formats/rinex_ephemeris.hpp"

/// RINEX 4's records of CNAV, CNAV-2 and B-CNAV1, 2 and 3.
namespace perigee::nav {

[[nodiscard]] std::size_t rinex_modern_lines(EphemerisKind kind);
[[nodiscard]] Ephemeris parse_rinex_modern(SatelliteId satellite, EphemerisKind kind, const RinexRecord& record);
/// CNAV's flags, where it has them, need RINEX 4.02.
[[nodiscard]] std::string format_rinex_modern(const Ephemeris& ephemeris);

}  // namespace perigee::nav
