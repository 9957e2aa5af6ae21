#pragma once

#include "nav/messages/accuracy.hpp"
#include "nav/messages/field.hpp"
#include "nav/products/ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

/// The layout of I/NAV (Galileo OS SIS ICD).
namespace perigee::nav::inav {

using enum Coding;

inline constexpr int first_gps_week = 1024;
inline constexpr int word_bits = 128;
/// Each part opens with two flags. The even part goes on with this much of the word, and the odd part with the rest.
inline constexpr int flag_bits = 2;
inline constexpr int word_bits_in_even_part = 112;
/// The CRC covers all that comes before it.
inline constexpr int bits_before_crc = 196;
inline constexpr int time_is_valid = 2;

/// An ephemeris, and what the message says in a form of its own.
struct Record : Ephemeris {
  int sisa = 0;
  int svid = 0;
  /// Signal health and data validity, three bits as in RINEX.
  int e1b_status = 0;
  int e5b_status = 0;

  [[nodiscard]] static Record from(const Ephemeris& ephemeris) {
    // F/NAV knows only E5a's status. Passing it on keeps a sick satellite from looking healthy.
    const int e5a_status = ephemeris.kind == EphemerisKind::fnav ? ephemeris.health >> 3 & 7 : 0;
    return {ephemeris, sisa_index(ephemeris.accuracy_m), ephemeris.satellite.number,
            (ephemeris.health & 7) | e5a_status, ephemeris.health >> 6};
  }

  [[nodiscard]] Ephemeris ephemeris() const {
    Ephemeris result = *this;
    result.kind = EphemerisKind::inav;
    result.accuracy_m = sisa_m(sisa);
    result.health = e5b_status << 6 | e1b_status;
    return result;
  }
};

// clang-format off
// Places in a page: the even part and then the odd part, without their tails.
inline constexpr Field even_flags     {"even flags", {1, 2}};
inline constexpr Field odd_flags      {"odd flags",  {115, 2}};
inline constexpr Field rescue_data    {"SAR",        {173, 22}};
inline constexpr Field crc            {"CRC",        {197, 24}};
inline constexpr Field secondary_sync {"SSP",        {221, 8}};
inline constexpr int nominal_even = 0b00;
inline constexpr int nominal_odd = 0b10;

// Places in a word.
inline constexpr Field word_type      {"word type", {1, 6}};
inline constexpr Field issue_of_data  {"IODnav",    {7, 10}};  // words 1 to 4
inline constexpr Field word_0_flag    {"time flag", {7, 2}};
inline constexpr Field word_0_week    {"WN",        {97, 12}, week};
inline constexpr Field word_0_time    {"TOW",       {109, 20}};
inline constexpr Field word_5_week    {"WN",        {74, 12}, week};
inline constexpr Field word_5_time    {"TOW",       {86, 20}};
inline constexpr Field word_6_time    {"TOW",       {106, 20}};

inline constexpr FieldRow<Record> word_1[]{
    {issue_of_data,                                                        &Record::issue},
    {{"toe",        {17, 14},  natural,         60},                       &Record::toe},
    {{"M0",         {31, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::mean_anomaly_rad},
    {{"e",          {63, 32},  natural,         0x1p-33},                  &Record::eccentricity},
    {{"sqrt A",     {95, 32},  natural,         0x1p-19},                  &Record::sqrt_a}};

inline constexpr FieldRow<Record> word_2[]{
    {issue_of_data,                                                        &Record::issue},
    {{"Omega0",     {17, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::node_rad},
    {{"i0",         {49, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::inclination_rad},
    {{"omega",      {81, 32},  twos_complement, 0x1p-31 * semicircle_rad}, &Record::perigee_rad},
    {{"IDOT",       {113, 14}, twos_complement, 0x1p-43 * semicircle_rad}, &Record::inclination_rate_radps}};

inline constexpr FieldRow<Record> word_3[]{
    {issue_of_data,                                                        &Record::issue},
    {{"Omega dot",  {17, 24},  twos_complement, 0x1p-43 * semicircle_rad}, &Record::node_rate_radps},
    {{"delta n",    {41, 16},  twos_complement, 0x1p-43 * semicircle_rad}, &Record::mean_motion_offset_radps},
    {{"Cuc",        {57, 16},  twos_complement, 0x1p-29},                  &Record::cuc_rad},
    {{"Cus",        {73, 16},  twos_complement, 0x1p-29},                  &Record::cus_rad},
    {{"Crc",        {89, 16},  twos_complement, 0x1p-5},                   &Record::crc_m},
    {{"Crs",        {105, 16}, twos_complement, 0x1p-5},                   &Record::crs_m},
    {{"SISA",       {121, 8}},                                             &Record::sisa}};

inline constexpr FieldRow<Record> word_4[]{
    {issue_of_data,                                                        &Record::issue},
    {{"SVID",       {17, 6}},                                              &Record::svid},
    {{"Cic",        {23, 16},  twos_complement, 0x1p-29},                  &Record::cic_rad},
    {{"Cis",        {39, 16},  twos_complement, 0x1p-29},                  &Record::cis_rad},
    {{"toc",        {55, 14},  natural,         60},                       &Record::toc},
    {{"af0",        {69, 31},  twos_complement, 0x1p-34},                  &Record::af0_s},
    {{"af1",        {100, 21}, twos_complement, 0x1p-46},                  &Record::af1},
    {{"af2",        {121, 6},  twos_complement, 0x1p-59},                  &Record::af2_per_s}};

inline constexpr FieldRow<Record> word_5[]{
    {{"BGD E5a",    {48, 10},  twos_complement, 0x1p-32},                  &Record::bgd_e5a_s},
    {{"BGD E5b",    {58, 10},  twos_complement, 0x1p-32},                  &Record::bgd_e5b_s},
    {{"E5b status", {68, 2, 72, 1}},                                       &Record::e5b_status},
    {{"E1B status", {70, 2, 73, 1}},                                       &Record::e1b_status}};

inline constexpr std::array<Table<Record>, 5> ephemeris_words{word_1, word_2, word_3, word_4, word_5};

// Word 5.
inline constexpr FieldRow<NeQuick> ionosphere[]{
    {{"ai0",        {7, 11},   natural,         0x1p-2},      &NeQuick::ai0},
    {{"ai1",        {18, 11},  twos_complement, 0x1p-8},      &NeQuick::ai1},
    {{"ai2",        {29, 14},  twos_complement, 0x1p-15},     &NeQuick::ai2},
    {{"storm flags", {43, 5}},                                &NeQuick::storm_flags}};

// Word 6. Its weeks, and those of word 10, have the same low bits in Galileo's count as in GPS's.
inline constexpr int time_step_s = 3600;
inline constexpr FieldRow<TimeOffset> utc[]{
    {{"A0",         {7, 32},   twos_complement, 0x1p-30},     &TimeOffset::a0_s},
    {{"A1",         {39, 24},  twos_complement, 0x1p-50},     &TimeOffset::a1},
    {{"tot",        {71, 8},   natural,         time_step_s}, &TimeOffset::reference},
    {{"WNot",       {79, 8},   week},                         &TimeOffset::reference}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",       {63, 8},   twos_complement},              &LeapSeconds::current_s},
    {{"WNLSF",      {87, 8},   week},                         &LeapSeconds::week},
    {{"DN",         {95, 3}},                                 &LeapSeconds::day},
    {{"dtLSF",      {98, 8},   twos_complement},              &LeapSeconds::announced_s}};

// Word 10.
inline constexpr FieldRow<TimeOffset> ggto[]{
    {{"A0G",        {87, 16},  twos_complement, 0x1p-35},     &TimeOffset::a0_s},
    {{"A1G",        {103, 12}, twos_complement, 0x1p-51},     &TimeOffset::a1},
    {{"t0G",        {115, 8},  natural,         time_step_s}, &TimeOffset::reference},
    {{"WN0G",       {123, 6},  week},                         &TimeOffset::reference}};

/// All ones when there is no GGTO.
inline constexpr Field whole_ggto {"GGTO", {87, 42}, twos_complement};
inline constexpr int no_ggto = -1;
// clang-format on

}  // namespace perigee::nav::inav
