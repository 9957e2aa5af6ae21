#pragma once

#include "nav/messages/frame_layout.hpp"

/// Runs of fields that the messages of several systems have alike. Places count from the first bit of the run.
namespace perigee::nav::common {

using enum Coding;
using Record = EphemerisRecord;

// clang-format off
// CNAV, CNAV-2 and B-CNAV.
inline constexpr FieldRow<Record> orbit_shape[]{
    {{"delta A",     {1, 26},   twos_complement, 0x1p-9},                   &Record::axis_offset_m},
    {{"A dot",       {27, 25},  twos_complement, 0x1p-21},                  &Record::axis_rate_mps},
    {{"delta n",     {52, 17},  twos_complement, 0x1p-44 * semicircle_rad}, &Record::mean_motion_offset_radps},
    {{"delta n dot", {69, 23},  twos_complement, 0x1p-57 * semicircle_rad}, &Record::mean_motion_rate_radps2},
    {{"M0",          {92, 33},  twos_complement, 0x1p-32 * semicircle_rad}, &Record::mean_anomaly_rad},
    {{"e",           {125, 33}, natural,         0x1p-34},                  &Record::eccentricity},
    {{"omega",       {158, 33}, twos_complement, 0x1p-32 * semicircle_rad}, &Record::perigee_rad}};

inline constexpr FieldRow<Record> orbit_plane[]{
    {{"Omega0",      {1, 33},   twos_complement, 0x1p-32 * semicircle_rad}, &Record::node_rad},
    {{"i0",          {34, 33},  twos_complement, 0x1p-32 * semicircle_rad}, &Record::inclination_rad}};

inline constexpr FieldRow<Record> perturbations[]{
    {{"IDOT",        {1, 15},   twos_complement, 0x1p-44 * semicircle_rad}, &Record::inclination_rate_radps},
    {{"Cis",         {16, 16},  twos_complement, 0x1p-30},                  &Record::cis_rad},
    {{"Cic",         {32, 16},  twos_complement, 0x1p-30},                  &Record::cic_rad},
    {{"Crs",         {48, 24},  twos_complement, 0x1p-8},                   &Record::crs_m},
    {{"Crc",         {72, 24},  twos_complement, 0x1p-8},                   &Record::crc_m},
    {{"Cus",         {96, 21},  twos_complement, 0x1p-30},                  &Record::cus_rad},
    {{"Cuc",         {117, 21}, twos_complement, 0x1p-30},                  &Record::cuc_rad}};

// CNAV, CNAV-2 and NavIC.
inline constexpr FieldRow<Klobuchar> klobuchar[]{
    {{"alpha0", {1, 8},  twos_complement, 0x1p-30}, &Klobuchar::alpha0},
    {{"alpha1", {9, 8},  twos_complement, 0x1p-27}, &Klobuchar::alpha1},
    {{"alpha2", {17, 8}, twos_complement, 0x1p-24}, &Klobuchar::alpha2},
    {{"alpha3", {25, 8}, twos_complement, 0x1p-24}, &Klobuchar::alpha3},
    {{"beta0",  {33, 8}, twos_complement, 0x1p11},  &Klobuchar::beta0},
    {{"beta1",  {41, 8}, twos_complement, 0x1p14},  &Klobuchar::beta1},
    {{"beta2",  {49, 8}, twos_complement, 0x1p16},  &Klobuchar::beta2},
    {{"beta3",  {57, 8}, twos_complement, 0x1p16},  &Klobuchar::beta3}};

// CNAV, CNAV-2 and B-CNAV. The leap seconds lie in between and after.
inline constexpr FieldRow<TimeOffset> utc[]{
    {{"A0",     {1, 16},  twos_complement, 0x1p-35}, &TimeOffset::a0_s},
    {{"A1",     {17, 13}, twos_complement, 0x1p-51}, &TimeOffset::a1},
    {{"A2",     {30, 7},  twos_complement, 0x1p-68}, &TimeOffset::a2_per_s},
    {{"tot",    {45, 16}, natural,         16},      &TimeOffset::reference},
    {{"WNot",   {61, 13}, week},                     &TimeOffset::reference}};

inline constexpr int toa_step_s = 4096;
inline constexpr FieldRow<AlmanacRecord> almanac_time[]{
    {{"toa",    {14, 8},  natural,         toa_step_s}, &AlmanacRecord::toa},
    {{"WNa",    {1, 13},  week},                        &AlmanacRecord::toa}};
// clang-format on

}  // namespace perigee::nav::common
