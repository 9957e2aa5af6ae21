#pragma once

#include "nav/messages/common_fields.hpp"

/// The layouts of B-CNAV1, 2 and 3 (BDS-SIS-ICD-B1C, -B2a and -B2b).
namespace perigee::nav::bcnav {

using enum Coding;
using Record = EphemerisRecord;

// clang-format off
// Runs that all three have. "Ephemeris I" is `orbit_epoch` and then `common::orbit_shape`, and "Ephemeris II" is
// `common::orbit_plane`, `node_rate` and `common::perturbations`.
inline constexpr FieldRow<Record> orbit_epoch[]{
    {{"toe",       {1, 11},   natural,         300},                      &Record::toe},
    {{"SatType",   {12, 2}},                                              &Record::orbit_type}};

inline constexpr FieldRow<Record> node_rate[]{
    {{"Omega dot", {1, 19},   twos_complement, 0x1p-44 * semicircle_rad}, &Record::node_rate_radps}};

inline constexpr FieldRow<Record> clock[]{
    {{"toc",       {1, 11},   natural,         300},                      &Record::toc},
    {{"a0",        {12, 25},  twos_complement, 0x1p-34},                  &Record::af0_s},
    {{"a1",        {37, 22},  twos_complement, 0x1p-50},                  &Record::af1},
    {{"a2",        {59, 11},  twos_complement, 0x1p-66},                  &Record::af2_per_s}};

inline constexpr FieldRow<Record> iode[]  {{{"IODE", {1, 8}},  &Record::issue}};
inline constexpr FieldRow<Record> iodc[]  {{{"IODC", {1, 10}}, &Record::clock_issue}};
inline constexpr FieldRow<Record> health[]{{{"HS",   {1, 2}},  &Record::health}};

inline constexpr FieldRow<Bdgim> bdgim[]{
    {{"alpha1",    {1, 10},   natural,         0.125},  &Bdgim::alpha1},
    {{"alpha2",    {11, 8},   twos_complement, 0.125},  &Bdgim::alpha2},
    {{"alpha3",    {19, 8},   natural,         0.125},  &Bdgim::alpha3},
    {{"alpha4",    {27, 8},   natural,         0.125},  &Bdgim::alpha4},
    {{"alpha5",    {35, 8},   natural,         -0.125}, &Bdgim::alpha5},
    {{"alpha6",    {43, 8},   twos_complement, 0.125},  &Bdgim::alpha6},
    {{"alpha7",    {51, 8},   twos_complement, 0.125},  &Bdgim::alpha7},
    {{"alpha8",    {59, 8},   twos_complement, 0.125},  &Bdgim::alpha8},
    {{"alpha9",    {67, 8},   twos_complement, 0.125},  &Bdgim::alpha9}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",      {37, 8},   twos_complement},         &LeapSeconds::current_s},
    {{"WNLSF",     {74, 13},  week},                    &LeapSeconds::week},
    {{"DN",        {87, 3}},                            &LeapSeconds::day},
    {{"dtLSF",     {90, 8},   twos_complement},         &LeapSeconds::announced_s}};

/// `common::almanac_time` is at its bit 9.
inline constexpr FieldRow<AlmanacRecord> midi_almanac[]{
    {{"PRN",       {1, 6}},                                               &AlmanacRecord::number},
    {{"SatType",   {7, 2}},                                               &AlmanacRecord::orbit_type},
    {{"e",         {30, 11},  natural,         0x1p-16},                  &AlmanacRecord::eccentricity},
    {{"delta i",   {41, 11},  twos_complement, 0x1p-14 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"sqrt A",    {52, 17},  natural,         0x1p-4},                   &AlmanacRecord::sqrt_a},
    {{"Omega0",    {69, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"Omega dot", {85, 11},  twos_complement, 0x1p-33 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"omega",     {96, 16},  twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"M0",        {112, 16}, twos_complement, 0x1p-15 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad},
    {{"af0",       {128, 11}, twos_complement, 0x1p-20},                  &AlmanacRecord::af0_s},
    {{"af1",       {139, 10}, twos_complement, 0x1p-37},                  &AlmanacRecord::af1},
    {{"health",    {149, 3}},                                             &AlmanacRecord::health_bits}};

/// All three open with it.
inline constexpr Field prn{"PRN", {1, 6}};

namespace b1c {

// Add these to the ICD's places in subframes 2 and 3.
inline constexpr int in_2 = 14;
inline constexpr int in_3 = in_2 + 600;

inline constexpr Field second_of_hour {"SOH",  {7, 8},         natural, 18};
inline constexpr Field week_number    {"WN",   {in_2 + 1, 13}, week};
inline constexpr Field hour_of_week   {"HOW",  {in_2 + 14, 8}, natural, 3600};
inline constexpr Field page           {"page", {in_3 + 1, 6}};

inline constexpr FieldRow<GroupDelays> delays[]{
    {{"TGD B2ap", {in_2 + 534, 12}, twos_complement, 0x1p-34}, &GroupDelays::tgd_b2ap_s},
    {{"ISC B1Cd", {in_2 + 546, 12}, twos_complement, 0x1p-34}, &GroupDelays::isc_b1cd_s},
    {{"TGD B1Cp", {in_2 + 558, 12}, twos_complement, 0x1p-34}, &GroupDelays::tgd_b1cp_s}};

inline constexpr Blocks<Record> ephemeris{{
    {iodc, in_2 + 22}, {iode, in_2 + 32}, {orbit_epoch, in_2 + 40}, {common::orbit_shape, in_2 + 53},
    {common::orbit_plane, in_2 + 243}, {node_rate, in_2 + 309}, {common::perturbations, in_2 + 328},
    {clock, in_2 + 465}, {health, in_3 + 7}}};

/// By the page in subframe 3.
inline constexpr FrameLayout frames[]{
    {.type = any_other, .week_field = &week_number, .ephemeris = ephemeris, .delays = {{{delays}}}},
    {.type = 1, .week_field = &week_number, .ephemeris = ephemeris, .delays = {{{delays}}},
     .bdgim = {bdgim, in_3 + 43}, .utc = {common::utc, in_3 + 117}, .leap = {leap, in_3 + 117}},
    {.type = 4, .week_field = &week_number, .ephemeris = ephemeris, .delays = {{{delays}}},
     .almanac = {{{midi_almanac, in_3 + 38}, {common::almanac_time, in_3 + 46}}}}};

}  // namespace b1c

namespace b2a {

inline constexpr Field message_type {"type", {7, 6}};
inline constexpr Field start_time   {"SOW",  {13, 18}, natural, 3};
inline constexpr Field week_number  {"WN",   {31, 13}, week};  // type 10

inline constexpr FieldRow<GroupDelays> delays[]{
    {{"TGD B2ap", {122, 12}, twos_complement, 0x1p-34}, &GroupDelays::tgd_b2ap_s},
    {{"ISC B2ad", {134, 12}, twos_complement, 0x1p-34}, &GroupDelays::isc_b2ad_s},
    {{"TGD B1Cp", {220, 12}, twos_complement, 0x1p-34}, &GroupDelays::tgd_b1cp_s}};

inline constexpr Blocks<Record> clock_blocks{{{health, 31}, {clock, 43}, {iodc, 112}}};

inline constexpr FrameLayout frames[]{
    {.type = 10, .week_field = &week_number, .part = 0,
     .ephemeris = {{{iode, 54}, {orbit_epoch, 62}, {common::orbit_shape, 75}}}},
    {.type = 11, .part = 1,
     .ephemeris = {{{health, 31}, {common::orbit_plane, 43}, {node_rate, 109}, {common::perturbations, 128}}}},
    {.type = 30, .part = 2, .ephemeris = clock_blocks, .delays = {{{delays}}}, .bdgim = {bdgim, 146}},
    {.type = 31, .part = 2, .ephemeris = clock_blocks},
    {.type = 32, .part = 2, .ephemeris = clock_blocks},
    {.type = 34, .part = 2, .ephemeris = {{{health, 31}, {clock, 65}, {iodc, 134}}},
     .utc = {common::utc, 144}, .leap = {leap, 144}},
    {.type = 40, .ephemeris = {{{health, 31}}}, .almanac = {{{midi_almanac, 70}, {common::almanac_time, 78}}}}};

}  // namespace b2a

namespace b2b {

/// Add it to the ICD's places in the message.
inline constexpr int in_message = 12;

inline constexpr Field message_type {"type", {in_message + 1, 6}};
inline constexpr Field start_time   {"SOW",  {in_message + 7, 20}};
inline constexpr Field week_number  {"WN",   {in_message + 27, 13}, week};  // type 30

inline constexpr FieldRow<GroupDelays> delays[]{
    {{"TGD B2bI", {in_message + 113, 12}, twos_complement, 0x1p-34}, &GroupDelays::tgd_b2bi_s}};

inline constexpr FrameLayout frames[]{
    {.type = 10, .part = 0,
     .ephemeris = {{{orbit_epoch, in_message + 31}, {common::orbit_shape, in_message + 44},
                    {common::orbit_plane, in_message + 234}, {node_rate, in_message + 300},
                    {common::perturbations, in_message + 319}}}},
    {.type = 30, .week_field = &week_number, .part = 1,
     .ephemeris = {{{clock, in_message + 44}, {health, in_message + 461}}}, .delays = {{{delays}}},
     .bdgim = {bdgim, in_message + 125}, .utc = {common::utc, in_message + 199}, .leap = {leap, in_message + 199}}};

}  // namespace b2b
// clang-format on

}  // namespace perigee::nav::bcnav
