#pragma once

#include "nav/messages/frame_layout.hpp"

/// The layouts of D1 and D2 (BDS-SIS-ICD-B1I). Places count all 300 bits of a de-interleaved subframe.
namespace perigee::nav::d1_d2 {

using enum Coding;
using Record = EphemerisRecord;

/// Fields run on from one subframe of D1, or page of D2, to the next, so an ephemeris is read from all of them joined.
constexpr int at(int part, int bit) { return 300 * (part - 1) + bit; }

/// A field that both messages have, each at its own place.
struct SharedRow {
  std::string_view name;
  Coding coding;
  double scale;
  decltype(FieldRow<Record>::member) member;
  Place in_d1;
  Place in_d2;
};

// clang-format off
inline constexpr int preamble_bits = 0b11100010010;
inline constexpr Field preamble    {"preamble", {1, 11}};
inline constexpr Field subframe_id {"FraID",    {16, 3}};
/// Of the subframe in D1, and of the frame in D2.
inline constexpr Field start_time  {"SOW",      {19, 8, 31, 12}};
inline constexpr Field page        {"Pnum",     {44, 7}};  // subframe 5, and D1's subframe 4
inline constexpr Field d2_page     {"Pnum1",    {43, 4}};  // D2's subframe 1
inline constexpr Field d1_week     {"WN",       {61, 13}, week};
inline constexpr Field d2_week     {"WN",       {65, 13}, week};

inline constexpr SharedRow ephemeris[]{
    {"SatH1",     natural,         1,                        &Record::health,
     {at(1, 43), 1},                                 {at(1, 47), 1}},
    {"AODC",      natural,         1,                        &Record::clock_issue,
     {at(1, 44), 5},                                 {at(1, 48), 5}},
    {"URAI",      natural,         1,                        &Record::accuracy_index,
     {at(1, 49), 4},                                 {at(1, 61), 4}},
    {"toc",       natural,         8,                        &Record::toc,
     {at(1, 74), 9, at(1, 91), 8},                   {at(1, 78), 5, at(1, 91), 12}},
    {"TGD1",      twos_complement, 1e-10,                    &Record::tgd_s,
     {at(1, 99), 10},                                {at(1, 103), 10}},
    {"TGD2",      twos_complement, 1e-10,                    &Record::tgd2_s,
     {at(1, 109), 4, at(1, 121), 6},                 {at(1, 121), 10}},
    {"a2",        twos_complement, 0x1p-66,                  &Record::af2_per_s,
     {at(1, 215), 11},                               {at(4, 73), 10, at(4, 91), 1}},
    {"a0",        twos_complement, 0x1p-33,                  &Record::af0_s,
     {at(1, 226), 7, at(1, 241), 17},                {at(3, 101), 12, at(3, 121), 12}},
    {"a1",        twos_complement, 0x1p-50,                  &Record::af1,
     {at(1, 258), 5, at(1, 271), 17},                {at(3, 133), 4, at(4, 47), 6, at(4, 61), 12}},
    {"AODE",      natural,         1,                        &Record::issue,
     {at(1, 288), 5},                                {at(4, 92), 5}},
    {"delta n",   twos_complement, 0x1p-43 * semicircle_rad, &Record::mean_motion_offset_radps,
     {at(2, 43), 10, at(2, 61), 6},                  {at(4, 97), 16}},
    {"Cuc",       twos_complement, 0x1p-31,                  &Record::cuc_rad,
     {at(2, 67), 16, at(2, 91), 2},                  {at(4, 121), 14, at(5, 47), 4}},
    {"M0",        twos_complement, 0x1p-31 * semicircle_rad, &Record::mean_anomaly_rad,
     {at(2, 93), 20, at(2, 121), 12},                {at(5, 51), 2, at(5, 61), 22, at(5, 91), 8}},
    {"e",         natural,         0x1p-33,                  &Record::eccentricity,
     {at(2, 133), 10, at(2, 151), 22},               {at(5, 125), 10, at(6, 47), 6, at(6, 61), 16}},
    {"Cus",       twos_complement, 0x1p-31,                  &Record::cus_rad,
     {at(2, 181), 18},                               {at(5, 99), 14, at(5, 121), 4}},
    {"Crc",       twos_complement, 0x1p-6,                   &Record::crc_m,
     {at(2, 199), 4, at(2, 211), 14},                {at(8, 66), 17, at(8, 91), 1}},
    {"Crs",       twos_complement, 0x1p-6,                   &Record::crs_m,
     {at(2, 225), 8, at(2, 241), 10},                {at(8, 92), 18}},
    {"sqrt A",    natural,         0x1p-19,                  &Record::sqrt_a,
     {at(2, 251), 12, at(2, 271), 20},               {at(6, 77), 6, at(6, 91), 22, at(6, 121), 4}},
    {"toe",       natural,         8,                        &Record::toe,
     {at(2, 291), 2, at(3, 43), 10, at(3, 61), 5},   {at(7, 81), 2, at(7, 91), 15}},
    {"i0",        twos_complement, 0x1p-31 * semicircle_rad, &Record::inclination_rad,
     {at(3, 66), 17, at(3, 91), 15},                 {at(7, 106), 7, at(7, 121), 14, at(8, 47), 6, at(8, 61), 5}},
    {"Cic",       twos_complement, 0x1p-31,                  &Record::cic_rad,
     {at(3, 106), 7, at(3, 121), 11},                {at(6, 125), 10, at(7, 47), 6, at(7, 61), 2}},
    {"Omega dot", twos_complement, 0x1p-43 * semicircle_rad, &Record::node_rate_radps,
     {at(3, 132), 11, at(3, 151), 13},               {at(8, 110), 3, at(8, 121), 16, at(9, 47), 5}},
    {"Cis",       twos_complement, 0x1p-31,                  &Record::cis_rad,
     {at(3, 164), 9, at(3, 181), 9},                 {at(7, 63), 18}},
    {"IDOT",      twos_complement, 0x1p-43 * semicircle_rad, &Record::inclination_rate_radps,
     {at(3, 190), 13, at(3, 211), 1},                {at(10, 52), 1, at(10, 61), 13}},
    {"Omega0",    twos_complement, 0x1p-31 * semicircle_rad, &Record::node_rad,
     {at(3, 212), 21, at(3, 241), 11},               {at(9, 52), 1, at(9, 61), 22, at(9, 91), 9}},
    {"omega",     twos_complement, 0x1p-31 * semicircle_rad, &Record::perigee_rad,
     {at(3, 252), 11, at(3, 271), 21},               {at(9, 100), 13, at(9, 121), 14, at(10, 47), 5}}};

inline constexpr FieldRow<Klobuchar> d1_klobuchar[]{
    {{"alpha0", {127, 8},          twos_complement, 0x1p-30}, &Klobuchar::alpha0},
    {{"alpha1", {135, 8},          twos_complement, 0x1p-27}, &Klobuchar::alpha1},
    {{"alpha2", {151, 8},          twos_complement, 0x1p-24}, &Klobuchar::alpha2},
    {{"alpha3", {159, 8},          twos_complement, 0x1p-24}, &Klobuchar::alpha3},
    {{"beta0",  {167, 6, 181, 2},  twos_complement, 0x1p11},  &Klobuchar::beta0},
    {{"beta1",  {183, 8},          twos_complement, 0x1p14},  &Klobuchar::beta1},
    {{"beta2",  {191, 8},          twos_complement, 0x1p16},  &Klobuchar::beta2},
    {{"beta3",  {199, 4, 211, 4},  twos_complement, 0x1p16},  &Klobuchar::beta3}};

inline constexpr FieldRow<Klobuchar> d2_klobuchar[]{
    {{"alpha0", {47, 6, 61, 2},    twos_complement, 0x1p-30}, &Klobuchar::alpha0},
    {{"alpha1", {63, 8},           twos_complement, 0x1p-27}, &Klobuchar::alpha1},
    {{"alpha2", {71, 8},           twos_complement, 0x1p-24}, &Klobuchar::alpha2},
    {{"alpha3", {79, 4, 91, 4},    twos_complement, 0x1p-24}, &Klobuchar::alpha3},
    {{"beta0",  {95, 8},           twos_complement, 0x1p11},  &Klobuchar::beta0},
    {{"beta1",  {103, 8},          twos_complement, 0x1p14},  &Klobuchar::beta1},
    {{"beta2",  {111, 2, 121, 6},  twos_complement, 0x1p16},  &Klobuchar::beta2},
    {{"beta3",  {127, 8},          twos_complement, 0x1p16},  &Klobuchar::beta3}};

inline constexpr FieldRow<TimeOffset> utc[]{
    {{"A0",     {91, 22, 121, 10},  twos_complement, 0x1p-30}, &TimeOffset::a0_s},
    {{"A1",     {131, 12, 151, 12}, twos_complement, 0x1p-50}, &TimeOffset::a1}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",   {51, 2, 61, 6},    twos_complement},          &LeapSeconds::current_s},
    {{"dtLSF",  {67, 8},           twos_complement},          &LeapSeconds::announced_s},
    {{"WNLSF",  {75, 8},           week},                     &LeapSeconds::week},
    {{"DN",     {163, 8}},                                    &LeapSeconds::day}};

inline constexpr Field almanac_toa{"toa", {194, 8}, natural, 4096};
inline constexpr FieldRow<AlmanacRecord> almanac[]{
    {{"sqrt A",    {51, 2, 61, 22},   natural,         0x1p-11},                  &AlmanacRecord::sqrt_a},
    {{"a1",        {91, 11},          twos_complement, 0x1p-38},                  &AlmanacRecord::af1},
    {{"a0",        {102, 11},         twos_complement, 0x1p-20},                  &AlmanacRecord::af0_s},
    {{"Omega0",    {121, 22, 151, 2}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"e",         {153, 17},         natural,         0x1p-21},                  &AlmanacRecord::eccentricity},
    {{"delta i",   {170, 3, 181, 13}, twos_complement, 0x1p-19 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"Omega dot", {202, 1, 211, 16}, twos_complement, 0x1p-38 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"omega",     {227, 6, 241, 18}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"M0",        {259, 4, 271, 20}, twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad}};
/// On the pages of satellites 1 to 30, 3 says that there are more. On the further pages, which group they hold.
inline constexpr Field almanac_extension{"AmEpID or AmID", {291, 2}};

/// D1's page 8 of subframe 5.
inline constexpr FieldRow<AlmanacRecord> almanac_epoch[]{
    {{"toa",       {198, 5, 211, 3},  natural,         4096},                     &AlmanacRecord::toa},
    {{"WNa",       {190, 8},          week},                                      &AlmanacRecord::toa}};
// clang-format on

constexpr auto ephemeris_table(Place SharedRow::*place) {
  std::array<FieldRow<Record>, std::size(ephemeris)> table{};
  for (std::size_t i = 0; i < table.size(); ++i) {
    const SharedRow& row = ephemeris[i];
    table[i] = {{row.name, row.*place, row.coding, row.scale}, row.member};
  }
  return table;
}

inline constexpr auto d1_table = ephemeris_table(&SharedRow::in_d1);
inline constexpr auto d2_table = ephemeris_table(&SharedRow::in_d2);

/// One of the two messages. Its ephemeris is spread over `parts`, which come round every 30 s.
struct Format {
  std::string_view name;
  int parts;
  int part_s;
  /// Of all parts joined.
  FrameLayout whole;
  /// What single parts hold besides, by their number from 1.
  std::span<const FrameLayout> extras;
};

inline constexpr FrameLayout d1_extras[]{{.type = 1, .week_field = &d1_week, .klobuchar = {d1_klobuchar}}};
inline constexpr FrameLayout d2_extras[]{{.type = 1, .week_field = &d2_week}, {.type = 2, .klobuchar = {d2_klobuchar}}};
inline constexpr Format d1{"D1", 3, 6, {.ephemeris = {{{d1_table}}}}, d1_extras};
inline constexpr Format d2{"D2", 10, 3, {.ephemeris = {{{d2_table}}}}, d2_extras};

// The pages of D1's subframes 4 and 5, numbered through from 1 to 48. D2 has them too, all in its subframe 5.
inline constexpr int pages_per_subframe = 24;
inline constexpr int almanac_epoch_page = pages_per_subframe + 8;
inline constexpr FrameLayout pages[]{{.type = pages_per_subframe + 10, .utc = {utc}, .leap = {leap}}};

}  // namespace perigee::nav::d1_d2
