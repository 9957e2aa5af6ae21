#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nav/formats/rinex_ephemeris.hpp"
#include "nav/products/sbas_ephemeris.hpp"

namespace perigee::nav::on_air {

/// Visits the ephemerides of a message in a RINEX file as they stand, without the reader's conversions.
void for_each_record(const std::string& file, const std::string& title,
                     const std::function<void(SatelliteId, const RinexRecord&)>& visit);

inline constexpr std::pair<double Ephemeris::*, int> orbit_cells[]{{&Ephemeris::af0_s, 1},
                                                                   {&Ephemeris::af1, 2},
                                                                   {&Ephemeris::af2_per_s, 3},
                                                                   {&Ephemeris::crs_m, 5},
                                                                   {&Ephemeris::mean_motion_offset_radps, 6},
                                                                   {&Ephemeris::mean_anomaly_rad, 7},
                                                                   {&Ephemeris::cuc_rad, 8},
                                                                   {&Ephemeris::eccentricity, 9},
                                                                   {&Ephemeris::cus_rad, 10},
                                                                   {&Ephemeris::sqrt_a, 11},
                                                                   {&Ephemeris::cic_rad, 13},
                                                                   {&Ephemeris::node_rad, 14},
                                                                   {&Ephemeris::cis_rad, 15},
                                                                   {&Ephemeris::inclination_rad, 16},
                                                                   {&Ephemeris::crc_m, 17},
                                                                   {&Ephemeris::perigee_rad, 18},
                                                                   {&Ephemeris::node_rate_radps, 19},
                                                                   {&Ephemeris::inclination_rate_radps, 20}};

[[nodiscard]] std::vector<Ephemeris> modern_records(const std::string& file, const std::string& title,
                                                    EphemerisKind kind);
[[nodiscard]] SbasEphemeris sbas_record(SatelliteId satellite, const RinexRecord& record);

/// To the twelve digits of the files.
void expect_same_orbit(const Ephemeris& ours, const Ephemeris& theirs);

}  // namespace perigee::nav::on_air
