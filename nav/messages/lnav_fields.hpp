#pragma once

#include "nav/messages/accuracy.hpp"
#include "nav/messages/almanac_record.hpp"
#include "nav/messages/field.hpp"
#include "nav/products/ephemeris.hpp"
#include "nav/products/system_parameters.hpp"

/// The layout of LNAV (IS-GPS-200, IS-QZSS-PNT). Places count all 300 bits of a subframe.
namespace perigee::nav::lnav {

using enum Coding;

inline constexpr int preamble_bits = 0b10001011;
inline constexpr int subframes_per_frame = 5;
inline constexpr int gps_data_id = 1;
inline constexpr int qzss_data_id = 3;
inline constexpr int last_almanac_page_id = 32;
inline constexpr int ionosphere_page_id = 56;

constexpr int usual_fit_h(SatelliteId satellite) { return satellite.system == System::qzss ? 2 : 4; }

/// An ephemeris, and what the message says in a form of its own.
struct Record : Ephemeris {
  int ura = 0;
  int long_fit = 0;

  [[nodiscard]] static Record from(const Ephemeris& ephemeris) {
    Record record{ephemeris, ura_index(ephemeris.accuracy_m),
                  ephemeris.fit_interval_h > usual_fit_h(ephemeris.satellite) ? 1 : 0};
    // A receiver matches the subframes by the IODC's low bits, and there are RINEX files that get them wrong.
    record.clock_issue = (ephemeris.clock_issue & ~0xFF) | ephemeris.issue;
    return record;
  }

  [[nodiscard]] Ephemeris ephemeris() const {
    Ephemeris result = *this;
    result.accuracy_m = ura_m(ura);
    result.fit_interval_h = usual_fit_h(satellite) + (long_fit != 0 ? 2 : 0);  // the flag promises only "more"
    return result;
  }
};

// clang-format off
inline constexpr Field preamble     {"preamble",    {1, 8}};
inline constexpr Field next_start   {"TOW",         {31, 17}, natural, 6};
inline constexpr Field subframe_id  {"subframe ID", {50, 3}};
inline constexpr Field week_number  {"WN",          {61, 10}, week};  // subframe 1
inline constexpr Field data_id      {"data ID",     {61, 2}};         // subframes 4 and 5
inline constexpr Field page_id      {"page ID",     {63, 6}};

inline constexpr FieldRow<Record> subframe_1[]{
    {{"L2 codes",  {71, 2}},                                                      &Record::l2_codes},
    {{"URA",       {73, 4}},                                                      &Record::ura},
    {{"health",    {77, 6}},                                                      &Record::health},
    {{"IODC",      {83, 2, 211, 8}},                                              &Record::clock_issue},
    {{"L2 P flag", {91, 1}},                                                      &Record::l2p_data_off},
    {{"TGD",       {197, 8},          twos_complement, 0x1p-31},                  &Record::tgd_s},
    {{"toc",       {219, 16},         natural,         16},                       &Record::toc},
    {{"af2",       {241, 8},          twos_complement, 0x1p-55},                  &Record::af2_per_s},
    {{"af1",       {249, 16},         twos_complement, 0x1p-43},                  &Record::af1},
    {{"af0",       {271, 22},         twos_complement, 0x1p-31},                  &Record::af0_s}};

inline constexpr FieldRow<Record> subframe_2[]{
    {{"IODE",      {61, 8}},                                                      &Record::issue},
    {{"Crs",       {69, 16},          twos_complement, 0x1p-5},                   &Record::crs_m},
    {{"delta n",   {91, 16},          twos_complement, 0x1p-43 * semicircle_rad}, &Record::mean_motion_offset_radps},
    {{"M0",        {107, 8, 121, 24}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::mean_anomaly_rad},
    {{"Cuc",       {151, 16},         twos_complement, 0x1p-29},                  &Record::cuc_rad},
    {{"e",         {167, 8, 181, 24}, natural,         0x1p-33},                  &Record::eccentricity},
    {{"Cus",       {211, 16},         twos_complement, 0x1p-29},                  &Record::cus_rad},
    {{"sqrt A",    {227, 8, 241, 24}, natural,         0x1p-19},                  &Record::sqrt_a},
    {{"toe",       {271, 16},         natural,         16},                       &Record::toe},
    {{"fit flag",  {287, 1}},                                                     &Record::long_fit}};

inline constexpr FieldRow<Record> subframe_3[]{
    {{"Cic",       {61, 16},          twos_complement, 0x1p-29},                  &Record::cic_rad},
    {{"Omega0",    {77, 8, 91, 24},   twos_complement, 0x1p-31 * semicircle_rad}, &Record::node_rad},
    {{"Cis",       {121, 16},         twos_complement, 0x1p-29},                  &Record::cis_rad},
    {{"i0",        {137, 8, 151, 24}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::inclination_rad},
    {{"Crc",       {181, 16},         twos_complement, 0x1p-5},                   &Record::crc_m},
    {{"omega",     {197, 8, 211, 24}, twos_complement, 0x1p-31 * semicircle_rad}, &Record::perigee_rad},
    {{"Omega dot", {241, 24},         twos_complement, 0x1p-43 * semicircle_rad}, &Record::node_rate_radps},
    {{"IODE",      {271, 8}},                                                     &Record::issue},
    {{"IDOT",      {279, 14},         twos_complement, 0x1p-43 * semicircle_rad}, &Record::inclination_rate_radps}};

inline constexpr std::array<Table<Record>, 3> ephemeris_subframes{subframe_1, subframe_2, subframe_3};

// Subframe 4, page 18.
inline constexpr FieldRow<Klobuchar> ionosphere[]{
    {{"alpha0",    {69, 8},           twos_complement, 0x1p-30},    &Klobuchar::alpha0},
    {{"alpha1",    {77, 8},           twos_complement, 0x1p-27},    &Klobuchar::alpha1},
    {{"alpha2",    {91, 8},           twos_complement, 0x1p-24},    &Klobuchar::alpha2},
    {{"alpha3",    {99, 8},           twos_complement, 0x1p-24},    &Klobuchar::alpha3},
    {{"beta0",     {107, 8},          twos_complement, 0x1p11},     &Klobuchar::beta0},
    {{"beta1",     {121, 8},          twos_complement, 0x1p14},     &Klobuchar::beta1},
    {{"beta2",     {129, 8},          twos_complement, 0x1p16},     &Klobuchar::beta2},
    {{"beta3",     {137, 8},          twos_complement, 0x1p16},     &Klobuchar::beta3}};

inline constexpr int utc_step_s = 4096;
inline constexpr FieldRow<TimeOffset> utc[]{
    {{"A1",        {151, 24},         twos_complement, 0x1p-50},    &TimeOffset::a1},
    {{"A0",        {181, 24, 211, 8}, twos_complement, 0x1p-30},    &TimeOffset::a0_s},
    {{"tot",       {219, 8},          natural,         utc_step_s}, &TimeOffset::reference},
    {{"WNt",       {227, 8},          week},                        &TimeOffset::reference}};

inline constexpr FieldRow<LeapSeconds> leap[]{
    {{"dtLS",      {241, 8},          twos_complement},             &LeapSeconds::current_s},
    {{"WNLSF",     {249, 8},          week},                        &LeapSeconds::week},
    {{"DN",        {257, 8}},                                       &LeapSeconds::day},
    {{"dtLSF",     {271, 8},          twos_complement},             &LeapSeconds::announced_s}};

inline constexpr int toa_step_s = 4096;
/// A page's ID is its satellite's number.
inline constexpr FieldRow<AlmanacRecord> almanac[]{
    {page_id,                                                                    &AlmanacRecord::number},
    {{"e",         {69, 16},         natural,         0x1p-21},                  &AlmanacRecord::eccentricity},
    {{"toa",       {91, 8},          natural,         toa_step_s},               &AlmanacRecord::toa},
    {{"delta i",   {99, 16},         twos_complement, 0x1p-19 * semicircle_rad}, &AlmanacRecord::inclination_rad},
    {{"Omega dot", {121, 16},        twos_complement, 0x1p-38 * semicircle_rad}, &AlmanacRecord::node_rate_radps},
    {{"health",    {137, 8}},                                                    &AlmanacRecord::health_bits},
    {{"sqrt A",    {151, 24},        natural,         0x1p-11},                  &AlmanacRecord::sqrt_a},
    {{"Omega0",    {181, 24},        twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::node_rad},
    {{"omega",     {211, 24},        twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::perigee_rad},
    {{"M0",        {241, 24},        twos_complement, 0x1p-23 * semicircle_rad}, &AlmanacRecord::mean_anomaly_rad},
    {{"af0",       {271, 8, 290, 3}, twos_complement, 0x1p-20},                  &AlmanacRecord::af0_s},
    {{"af1",       {279, 11},        twos_complement, 0x1p-38},                  &AlmanacRecord::af1}};

/// Subframe 5, page 25, which is only written. From bit 91 each word has the health of four satellites.
inline constexpr int almanac_epoch_page_id = 51;
inline constexpr FieldRow<AlmanacRecord> almanac_epoch[]{
    {{"toa",       {69, 8},          natural,         toa_step_s},               &AlmanacRecord::toa},
    {{"WNa",       {77, 8},          week},                                      &AlmanacRecord::toa}};
// clang-format on

}  // namespace perigee::nav::lnav
