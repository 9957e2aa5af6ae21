#pragma once

#include "nav/formats/rinex_record.hpp"
#include "nav/products/ephemeris.hpp"

namespace perigee::nav {

inline constexpr std::size_t rinex_ephemeris_lines = 8;

/// The first message of a GPS, QZSS, Galileo, BeiDou or NavIC satellite.
[[nodiscard]] Ephemeris parse_rinex_ephemeris(SatelliteId satellite, const RinexRecord& record);
/// As RINEX 3 and 4.
[[nodiscard]] std::string format_rinex_ephemeris(const Ephemeris& ephemeris);

/// What RINEX 4 calls a message. Empty if the system has none such. D1 stands for D2 too.
[[nodiscard]] std::string_view rinex_message_name(EphemerisKind kind, System system);

// What all Keplerian records share: the times, the clock and the elements.
[[nodiscard]] Ephemeris parse_rinex_elements(SatelliteId satellite, EphemerisKind kind, const RinexRecord& record,
                                             std::size_t transmitted_cell);
[[nodiscard]] RinexCells rinex_elements(const Ephemeris& ephemeris, std::size_t transmitted_cell);
[[nodiscard]] std::string format_rinex_cells(const Ephemeris& ephemeris, const RinexCells& cells);

}  // namespace perigee::nav
