#pragma once

#include "nav/messages/field.hpp"
#include "nav/messages/state_vector_record.hpp"

/// The layout of the L1OF and L2OF strings (GLONASS ICD 5.1). Places count in the order sent: the ICD's are 86 minus
/// them.
namespace perigee::nav::glonass {

using enum Coding;

inline constexpr double km = 1000;

/// What strings 1 to 5 say.
struct Record : StateVectorRecord {
  int hours = 0;
  int minutes = 0;
  int seconds = 0;
  int day = 0;
  int almanac_day = 0;
  int period = 0;
  int slot = 0;
  int unhealthy = 0;
  int malfunction = 0;
  int age_days = 0;
  int accuracy_index = 0;
  double l2_minus_l1_delay_s = 0;
  double glonass_minus_utc_s = 0;
  double gps_minus_glonass_s = 0;
  // Flags that RINEX passes on.
  int p = 0;
  int p1 = 0;
  int p2 = 0;
  int p3 = 0;
  int p4 = 0;
  int generation = 0;

  [[nodiscard]] int frame_start_s() const { return 3600 * hours + 60 * minutes + seconds; }
};

/// What two strings say of another satellite, at its first ascending node of the almanac's day.
struct NodeRecord {
  int healthy = 0;
  int slot = 0;
  int carrier = 0;
  double clock_offset_s = 0;
  double longitude_rad = 0;
  double inclination_offset_rad = 0;
  double eccentricity = 0;
  double perigee_rad = 0;
  double time_of_day_s = 0;
  double period_offset_s = 0;
};

// clang-format off
inline constexpr Field string_number{"string", {2, 4}};
inline constexpr int toe_step_s = 900;

inline constexpr FieldRow<Record> string_1[]{
    {{"P1",         {8, 2}},                                 &Record::p1},
    {{"tk hours",   {10, 5}},                                &Record::hours},
    {{"tk minutes", {15, 6}},                                &Record::minutes},
    {{"tk seconds", {21, 1},  natural,        30},           &Record::seconds},
    {{"vx",         {22, 24}, sign_magnitude, 0x1p-20 * km}, &Record::vx_mps},
    {{"ax",         {46, 5},  sign_magnitude, 0x1p-30 * km}, &Record::ax_mps2},
    {{"x",          {51, 27}, sign_magnitude, 0x1p-11 * km}, &Record::x_m}};

inline constexpr FieldRow<Record> string_2[]{
    {{"Bn",         {6, 1}},                                 &Record::unhealthy},
    {{"P2",         {9, 1}},                                 &Record::p2},
    {{"tb",         {10, 7},  natural,        toe_step_s},   &Record::toe_of_day_s},
    {{"vy",         {22, 24}, sign_magnitude, 0x1p-20 * km}, &Record::vy_mps},
    {{"ay",         {46, 5},  sign_magnitude, 0x1p-30 * km}, &Record::ay_mps2},
    {{"y",          {51, 27}, sign_magnitude, 0x1p-11 * km}, &Record::y_m}};

inline constexpr FieldRow<Record> string_3[]{
    {{"P3",         {6, 1}},                                 &Record::p3},
    {{"gamma",      {7, 11},  sign_magnitude, 0x1p-40},      &Record::clock_drift},
    {{"P",          {19, 2}},                                &Record::p},
    {{"ln",         {21, 1}},                                &Record::malfunction},
    {{"vz",         {22, 24}, sign_magnitude, 0x1p-20 * km}, &Record::vz_mps},
    {{"az",         {46, 5},  sign_magnitude, 0x1p-30 * km}, &Record::az_mps2},
    {{"z",          {51, 27}, sign_magnitude, 0x1p-11 * km}, &Record::z_m}};

// The clock terms are corrections, so an offset is their negative.
inline constexpr FieldRow<Record> string_4[]{
    {{"tau",        {6, 22},  sign_magnitude, -0x1p-30},     &Record::clock_offset_s},
    {{"delta tau",  {28, 5},  sign_magnitude, 0x1p-30},      &Record::l2_minus_l1_delay_s},
    {{"En",         {33, 5}},                                &Record::age_days},
    {{"P4",         {52, 1}},                                &Record::p4},
    {{"FT",         {53, 4}},                                &Record::accuracy_index},
    {{"NT",         {60, 11}},                               &Record::day},
    {{"slot",       {71, 5}},                                &Record::slot},
    {{"M",          {76, 2}},                                &Record::generation}};

inline constexpr FieldRow<Record> string_5[]{
    {{"NA",         {6, 11}},                                &Record::almanac_day},
    {{"tau c",      {17, 32}, sign_magnitude, -0x1p-31},     &Record::glonass_minus_utc_s},
    {{"N4",         {50, 5}},                                &Record::period},
    {{"tau GPS",    {55, 22}, sign_magnitude, 0x1p-30},      &Record::gps_minus_glonass_s}};

inline constexpr std::array<Table<Record>, 5> ephemeris_strings{string_1, string_2, string_3, string_4, string_5};

// Strings 6 to 15 in pairs, but for the last pair of a superframe.
inline constexpr FieldRow<NodeRecord> almanac_even[]{
    {{"Cn",       {6, 1}},                                             &NodeRecord::healthy},
    {{"slot",     {9, 5}},                                             &NodeRecord::slot},
    {{"tau",      {14, 10}, sign_magnitude, -0x1p-18},                 &NodeRecord::clock_offset_s},
    {{"lambda",   {24, 21}, sign_magnitude, 0x1p-20 * semicircle_rad}, &NodeRecord::longitude_rad},
    {{"delta i",  {45, 18}, sign_magnitude, 0x1p-20 * semicircle_rad}, &NodeRecord::inclination_offset_rad},
    {{"epsilon",  {63, 15}, natural,        0x1p-20},                  &NodeRecord::eccentricity}};

inline constexpr FieldRow<NodeRecord> almanac_odd[]{
    {{"omega",    {6, 16},  sign_magnitude, 0x1p-15 * semicircle_rad}, &NodeRecord::perigee_rad},
    {{"t lambda", {22, 21}, natural,        0x1p-5},                   &NodeRecord::time_of_day_s},
    {{"delta T",  {43, 22}, sign_magnitude, 0x1p-9},                   &NodeRecord::period_offset_s},
    {{"H",        {72, 5},  twos_complement},                          &NodeRecord::carrier}};
// clang-format on

}  // namespace perigee::nav::glonass
