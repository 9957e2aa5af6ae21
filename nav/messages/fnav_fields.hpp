#pragma once

#include "nav/messages/frame_layout.hpp"
#include "nav/messages/inav_fields.hpp"

/// The layout of F/NAV (Galileo OS SIS ICD).
namespace perigee::nav::fnav {

using enum Coding;
using Record = EphemerisRecord;

// clang-format off
inline constexpr Field page_type {"page type", {1, 6}};
inline constexpr Field svid      {"SVID",      {7, 6}};  // page 1

// Of pages 1 to 3, and 1 to 4.
inline constexpr Field week_numbers[]{{"WN", {156, 12}, week}, {"WN", {183, 12}, week}, {"WN", {175, 12}, week}};
inline constexpr Field start_times[]{{"TOW", {168, 20}}, {"TOW", {195, 20}}, {"TOW", {187, 20}}, {"TOW", {190, 20}}};

inline constexpr FieldRow<Record> page_1[]{
    {{"IODnav",     {13, 10}},                                             &Record::issue},
    {{"toc",        {23, 14},  natural,         60},                       &Record::toc},
    {{"af0",        {37, 31},  twos_complement, 0x1p-34},                  &Record::af0_s},
    {{"af1",        {68, 21},  twos_complement, 0x1p-46},                  &Record::af1},
    {{"af2",        {89, 6},   twos_complement, 0x1p-59},                  &Record::af2_per_s},
    {{"SISA",       {95, 8}},                                              &Record::accuracy_index},
    {{"BGD E5a",    {144, 10}, twos_complement, 0x1p-32},                  &Record::bgd_e5a_s},
    {{"E5a status", {154, 2, 188, 1}},                                     &Record::health}};

inline constexpr FieldRow<Record> page_2[]{
    {{"IODnav",     {7, 10}},                                              &Record::issue},
    {{"M0",         {17, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::mean_anomaly_rad},
    {{"Omega dot",  {49, 24},  twos_complement, 0x1p-43 * semicircle_rad}, &Record::node_rate_radps},
    {{"e",          {73, 32},  natural,         0x1p-33},                  &Record::eccentricity},
    {{"sqrt A",     {105, 32}, natural,         0x1p-19},                  &Record::sqrt_a},
    {{"Omega0",     {137, 32}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::node_rad},
    {{"IDOT",       {169, 14}, twos_complement, 0x1p-43 * semicircle_rad}, &Record::inclination_rate_radps}};

inline constexpr FieldRow<Record> page_3[]{
    {{"IODnav",     {7, 10}},                                              &Record::issue},
    {{"i0",         {17, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::inclination_rad},
    {{"omega",      {49, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::perigee_rad},
    {{"delta n",    {81, 16},  twos_complement, 0x1p-43 * semicircle_rad}, &Record::mean_motion_offset_radps},
    {{"Cuc",        {97, 16},  twos_complement, 0x1p-29},                  &Record::cuc_rad},
    {{"Cus",        {113, 16}, twos_complement, 0x1p-29},                  &Record::cus_rad},
    {{"Crc",        {129, 16}, twos_complement, 0x1p-5},                   &Record::crc_m},
    {{"Crs",        {145, 16}, twos_complement, 0x1p-5},                   &Record::crs_m},
    {{"toe",        {161, 14}, natural,         60},                       &Record::toe}};

inline constexpr FieldRow<Record> page_4[]{
    {{"IODnav",     {7, 10}},                                              &Record::issue},
    {{"Cic",        {17, 16},  twos_complement, 0x1p-29},                  &Record::cic_rad},
    {{"Cis",        {33, 16},  twos_complement, 0x1p-29},                  &Record::cis_rad}};

inline constexpr FieldRow<TimeOffset> ggto[]{
    {{"t0G",        {148, 8},  natural,         3600},                     &TimeOffset::reference},
    {{"A0G",        {156, 16}, twos_complement, 0x1p-35},                  &TimeOffset::a0_s},
    {{"A1G",        {172, 12}, twos_complement, 0x1p-51},                  &TimeOffset::a1},
    {{"WN0G",       {184, 6},  week},                                      &TimeOffset::reference}};

// The ionosphere and UTC are runs of I/NAV's words 5 and 6, where they start at bit 7.
inline constexpr FrameLayout pages[]{
    {.type = 1, .week_field = &week_numbers[0], .part = 0, .ephemeris = {{{page_1}}},
     .nequick = {inav::ionosphere, 103 - 6}},
    {.type = 2, .week_field = &week_numbers[1], .part = 1, .ephemeris = {{{page_2}}}},
    {.type = 3, .week_field = &week_numbers[2], .part = 2, .ephemeris = {{{page_3}}}},
    {.type = 4, .part = 3, .ephemeris = {{{page_4}}},
     .utc = {inav::utc, 49 - 6}, .leap = {inav::leap, 49 - 6}, .ggto = {ggto}}};
// clang-format on

}  // namespace perigee::nav::fnav
