#pragma once

#include "nav/formats/rinex_record.hpp"
#include "nav/products/glonass_ephemeris.hpp"
#include "nav/products/sbas_ephemeris.hpp"

/// The navigation records of GLONASS and SBAS.
namespace perigee::nav {

/// RINEX 3.05 added a fifth.
inline constexpr std::size_t rinex_glonass_lines = 4;
inline constexpr std::size_t rinex_l3oc_lines = 9;
inline constexpr std::size_t rinex_sbas_lines = 4;

[[nodiscard]] GlonassEphemeris parse_rinex_glonass(SatelliteId satellite, const RinexRecord& record);
[[nodiscard]] GlonassEphemeris parse_rinex_l3oc(SatelliteId satellite, const RinexRecord& record);
[[nodiscard]] SbasEphemeris parse_rinex_sbas(SatelliteId satellite, const RinexRecord& record);

/// As RINEX 3.05 and 4, or for L3OC 4.02.
[[nodiscard]] std::string format_rinex_ephemeris(const GlonassEphemeris& ephemeris);
[[nodiscard]] std::string format_rinex_ephemeris(const SbasEphemeris& ephemeris);

}  // namespace perigee::nav
