#pragma once

#include "nav/messages/common_fields.hpp"

/// The layout of NavIC's message (IRNSS SPS ICD 1.1).
namespace perigee::nav::navic {

using enum Coding;
using Record = EphemerisRecord;

// clang-format off
inline constexpr Field next_start     {"TOWC",        {9, 17},  natural, 12};
/// From 0.
inline constexpr Field subframe_index {"subframe ID", {28, 2}};
inline constexpr Field week_number    {"WN",          {31, 10}, week};  // subframe 1
inline constexpr Field message_id     {"message ID",  {31, 6}};         // subframes 3 and 4
inline constexpr Field prn            {"PRN",         {257, 6}};

inline constexpr FieldRow<Record> subframe_1[]{
    {{"af0",       {41, 22},  twos_complement, 0x1p-31},                  &Record::af0_s},
    {{"af1",       {63, 16},  twos_complement, 0x1p-43},                  &Record::af1},
    {{"af2",       {79, 8},   twos_complement, 0x1p-55},                  &Record::af2_per_s},
    {{"URA",       {87, 4}},                                              &Record::accuracy_index},
    {{"toc",       {91, 16},  natural,         16},                       &Record::toc},
    {{"TGD",       {107, 8},  twos_complement, 0x1p-31},                  &Record::tgd_s},
    {{"delta n",   {115, 22}, twos_complement, 0x1p-41 * semicircle_rad}, &Record::mean_motion_offset_radps},
    {{"IODEC",     {137, 8}},                                             &Record::issue},
    {{"health",    {155, 2}},                                             &Record::health},
    {{"Cuc",       {157, 15}, twos_complement, 0x1p-28},                  &Record::cuc_rad},
    {{"Cus",       {172, 15}, twos_complement, 0x1p-28},                  &Record::cus_rad},
    {{"Cic",       {187, 15}, twos_complement, 0x1p-28},                  &Record::cic_rad},
    {{"Cis",       {202, 15}, twos_complement, 0x1p-28},                  &Record::cis_rad},
    {{"Crc",       {217, 15}, twos_complement, 0x1p-4},                   &Record::crc_m},
    {{"Crs",       {232, 15}, twos_complement, 0x1p-4},                   &Record::crs_m},
    {{"IDOT",      {247, 14}, twos_complement, 0x1p-43 * semicircle_rad}, &Record::inclination_rate_radps}};

inline constexpr FieldRow<Record> subframe_2[]{
    {{"M0",        {31, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::mean_anomaly_rad},
    {{"toe",       {63, 16},  natural,         16},                       &Record::toe},
    {{"e",         {79, 32},  natural,         0x1p-33},                  &Record::eccentricity},
    {{"sqrt A",    {111, 32}, natural,         0x1p-19},                  &Record::sqrt_a},
    {{"Omega0",    {143, 32}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::node_rad},
    {{"omega",     {175, 32}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::perigee_rad},
    {{"Omega dot", {207, 22}, twos_complement, 0x1p-41 * semicircle_rad}, &Record::node_rate_radps},
    {{"i0",        {229, 32}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::inclination_rad}};

inline constexpr FieldRow<TimeOffset> utc[]{
    {{"A0",        {37, 16},  twos_complement, 0x1p-35}, &TimeOffset::a0_s},
    {{"A1",        {53, 13},  twos_complement, 0x1p-51}, &TimeOffset::a1},
    {{"A2",        {66, 7},   twos_complement, 0x1p-68}, &TimeOffset::a2_per_s},
    {{"tot",       {81, 16},  natural,         16},      &TimeOffset::reference},
    {{"WNot",      {97, 10},  week},                     &TimeOffset::reference}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",      {73, 8},   twos_complement},          &LeapSeconds::current_s},
    {{"WNLSF",     {107, 10}, week},                     &LeapSeconds::week},
    {{"DN",        {117, 4}},                            &LeapSeconds::day},
    {{"dtLSF",     {121, 8},  twos_complement},          &LeapSeconds::announced_s}};

inline constexpr int toa_step_s = 16;
inline constexpr FieldRow<AlmanacRecord> almanac[]{
    {{"toa",       {63, 16},  natural,         toa_step_s},               &AlmanacRecord::toa},
    {{"WNa",       {37, 10},  week},                                      &AlmanacRecord::toa},
    {{"e",         {47, 16},  natural,         0x1p-21},                  &AlmanacRecord::eccentricity},
    {{"i0",        {79, 24},  twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"Omega dot", {103, 16}, twos_complement, 0x1p-38 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"sqrt A",    {119, 24}, natural,         0x1p-11},                  &AlmanacRecord::sqrt_a},
    {{"Omega0",    {143, 24}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"omega",     {167, 24}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"M0",        {191, 24}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad},
    {{"af0",       {215, 11}, twos_complement, 0x1p-20},                  &AlmanacRecord::af0_s},
    {{"af1",       {226, 11}, twos_complement, 0x1p-38},                  &AlmanacRecord::af1},
    {{"PRN",       {237, 6}},                                             &AlmanacRecord::number}};

inline constexpr FrameLayout ephemeris_subframes[]{
    {.week_field = &week_number, .part = 0, .ephemeris = {{{subframe_1}}}},
    {.part = 1, .ephemeris = {{{subframe_2}}}}};

inline constexpr FrameLayout messages[]{
    {.type = 11, .klobuchar = {common::klobuchar, 175}},
    {.type = 9, .utc = {utc}, .leap = {leap}},
    {.type = 7, .almanac = {{{almanac}}}}};
// clang-format on

}  // namespace perigee::nav::navic
