#pragma once

#include "nav/messages/common_fields.hpp"

/// The layouts of CNAV (IS-GPS-200, IS-GPS-705) and CNAV-2 (IS-GPS-800), which QZSS shares.
namespace perigee::nav::cnav {

using enum Coding;
using Record = EphemerisRecord;

// clang-format off
// Runs that both messages have.
inline constexpr FieldRow<Record> node_rate[]{
    {{"delta Omega dot", {1, 17}, twos_complement, 0x1p-44 * semicircle_rad}, &Record::node_rate_offset_radps}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",      {37, 8},   twos_complement},          &LeapSeconds::current_s},
    {{"WNLSF",     {74, 13},  week},                     &LeapSeconds::week},
    {{"DN",        {87, 4}},                             &LeapSeconds::day},
    {{"dtLSF",     {91, 8},   twos_complement},          &LeapSeconds::announced_s}};

inline constexpr FieldRow<Record> clock_accuracy[]{
    {{"URA NED0",  {1, 5},    twos_complement},          &Record::ura_ned0},
    {{"URA NED1",  {6, 3}},                              &Record::ura_ned1},
    {{"URA NED2",  {9, 3}},                              &Record::ura_ned2}};

inline constexpr FieldRow<Record> clock[]{
    {{"af0",       {1, 26},   twos_complement, 0x1p-35}, &Record::af0_s},
    {{"af1",       {27, 20},  twos_complement, 0x1p-48}, &Record::af1},
    {{"af2",       {47, 10},  twos_complement, 0x1p-60}, &Record::af2_per_s}};

inline constexpr FieldRow<GroupDelays> tgd[]{
    {{"TGD",       {1, 13},   signed_or_none,  0x1p-35}, &GroupDelays::tgd_s}};

inline constexpr FieldRow<GroupDelays> corrections[]{
    {{"ISC L1C/A", {1, 13},   signed_or_none,  0x1p-35}, &GroupDelays::isc_l1ca_s},
    {{"ISC L2C",   {14, 13},  signed_or_none,  0x1p-35}, &GroupDelays::isc_l2c_s},
    {{"ISC L5I",   {27, 13},  signed_or_none,  0x1p-35}, &GroupDelays::isc_l5i_s},
    {{"ISC L5Q",   {40, 13},  signed_or_none,  0x1p-35}, &GroupDelays::isc_l5q_s}};

inline constexpr FieldRow<AlmanacRecord> midi_almanac[]{
    {{"PRN",       {1, 6}},                                               &AlmanacRecord::number},
    {{"L1 health", {7, 1}},                                               &AlmanacRecord::health_bits},
    {{"e",         {10, 11},  natural,         0x1p-16},                  &AlmanacRecord::eccentricity},
    {{"delta i",   {21, 11},  twos_complement, 0x1p-14 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"Omega dot", {32, 11},  twos_complement, 0x1p-33 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"sqrt A",    {43, 17},  natural,         0x1p-4},                   &AlmanacRecord::sqrt_a},
    {{"Omega0",    {60, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"omega",     {76, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"M0",        {92, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad},
    {{"af0",       {108, 11}, twos_complement, 0x1p-20},                  &AlmanacRecord::af0_s},
    {{"af1",       {119, 10}, twos_complement, 0x1p-37},                  &AlmanacRecord::af1}};

// CNAV.
inline constexpr int preamble_bits[]{0b10001011};
inline constexpr Field preamble     {"preamble", {1, 8}};
/// The low six bits, which for QZSS too are RINEX's number.
inline constexpr Field prn          {"PRN",      {9, 6}};
inline constexpr Field message_type {"type",     {15, 6}};
inline constexpr Field next_start   {"TOW",      {21, 17}, natural, 6};
inline constexpr Field week_number  {"WN",       {39, 13}, week};  // type 10

inline constexpr FieldRow<Record> type_10[]{
    {{"health",    {52, 3}},                       &Record::health},
    {{"top",       {55, 11}, natural,        300}, &Record::prediction_s},
    {{"URA ED",    {66, 5},  twos_complement},     &Record::ura_ed},
    {{"toe",       {71, 11}, natural,        300}, &Record::toe}};

inline constexpr FieldRow<Record> type_11[]{
    {{"toe",       {39, 11}, natural,        300}, &Record::toe}};

inline constexpr FieldRow<Record> clock_times[]{
    {{"top",       {39, 11}, natural,        300}, &Record::prediction_s},
    {{"toc",       {61, 11}, natural,        300}, &Record::toc}};

inline constexpr int clock_part = 2;
inline constexpr Blocks<Record> clock_blocks{{{clock_times}, {clock_accuracy, 50}, {clock, 72}}};

inline constexpr FrameLayout messages[]{
    {.type = 10, .week_field = &week_number, .part = 0, .ephemeris = {{{type_10}, {common::orbit_shape, 82}}}},
    {.type = 11, .part = 1,
     .ephemeris = {{{type_11}, {common::orbit_plane, 50}, {node_rate, 116}, {common::perturbations, 133}}}},
    {.type = 30, .part = clock_part, .ephemeris = clock_blocks, .delays = {{{tgd, 128}, {corrections, 141}}},
     .klobuchar = {common::klobuchar, 193}},
    {.type = 31, .part = clock_part, .ephemeris = clock_blocks},
    {.type = 32, .part = clock_part, .ephemeris = clock_blocks},
    {.type = 33, .part = clock_part, .ephemeris = clock_blocks, .utc = {common::utc, 128}, .leap = {leap, 128}},
    {.type = 34, .part = clock_part, .ephemeris = clock_blocks},
    {.type = 35, .part = clock_part, .ephemeris = clock_blocks},
    {.type = 36, .part = clock_part, .ephemeris = clock_blocks},
    {.type = 37, .part = clock_part, .ephemeris = clock_blocks,
     .almanac = {{{common::almanac_time, 128}, {midi_almanac, 149}}}}};

// CNAV-2. Add these to the ICD's places in subframes 2 and 3.
inline constexpr int in_2 = 9;
inline constexpr int in_3 = in_2 + 600;

inline constexpr Field next_frame   {"TOI",  {1, 9},         natural, 18};
inline constexpr Field frame_week   {"WN",   {in_2 + 1, 13}, week};
inline constexpr Field interval     {"ITOW", {in_2 + 14, 8}, natural, 7200};
inline constexpr Field frame_prn    {"PRN",  {in_3 + 1, 8}};
inline constexpr Field page         {"page", {in_3 + 9, 6}};
/// Page 4. Its low six bits are those of `midi_almanac`.
inline constexpr Field almanac_prn  {"PRNa", {in_3 + 36, 8}};

inline constexpr FieldRow<Record> subframe_2[]{
    {{"top",       {in_2 + 22, 11}, natural,        300}, &Record::prediction_s},
    {{"health",    {in_2 + 33, 1}},                       &Record::health},
    {{"URA ED",    {in_2 + 34, 5},  twos_complement},     &Record::ura_ed},
    {{"toe",       {in_2 + 39, 11}, natural,        300}, &Record::toe}};

inline constexpr FieldRow<GroupDelays> l1c_corrections[]{
    {{"ISC L1CP",  {in_2 + 540, 13}, signed_or_none, 0x1p-35}, &GroupDelays::isc_l1cp_s},
    {{"ISC L1CD",  {in_2 + 553, 13}, signed_or_none, 0x1p-35}, &GroupDelays::isc_l1cd_s}};

inline constexpr Blocks<Record> frame_ephemeris{{
    {subframe_2}, {common::orbit_shape, in_2 + 50}, {common::orbit_plane, in_2 + 240}, {node_rate, in_2 + 306},
    {common::perturbations, in_2 + 323}, {clock_accuracy, in_2 + 460}, {clock, in_2 + 471}}};
inline constexpr Blocks<GroupDelays> frame_delays{{{tgd, in_2 + 527}, {l1c_corrections}}};

/// By the page in subframe 3.
inline constexpr FrameLayout frames[]{
    {.type = any_other, .week_field = &frame_week, .ephemeris = frame_ephemeris, .delays = frame_delays},
    {.type = 1, .week_field = &frame_week, .ephemeris = frame_ephemeris,
     .delays = {{{tgd, in_2 + 527}, {l1c_corrections}, {corrections, in_3 + 177}}},
     .klobuchar = {common::klobuchar, in_3 + 113}, .utc = {common::utc, in_3 + 15}, .leap = {leap, in_3 + 15}},
    {.type = 4, .week_field = &frame_week, .ephemeris = frame_ephemeris, .delays = frame_delays,
     .almanac = {{{common::almanac_time, in_3 + 15}, {midi_almanac, in_3 + 38}}}}};
// clang-format on

}  // namespace perigee::nav::cnav
