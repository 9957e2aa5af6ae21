#include "dsp/signal_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <stdexcept>

#include "core/error.hpp"
#include "core/text.hpp"
#include "dsp/codes/beidou.hpp"
#include "dsp/codes/galileo.hpp"
#include "dsp/codes/glonass.hpp"
#include "dsp/codes/gps.hpp"
#include "dsp/codes/navic.hpp"
#include "dsp/codes/secondary.hpp"
#include "dsp/modulation/tmboc.hpp"

namespace perigee::dsp {
namespace {

using Subcarriers = std::vector<Subcarrier>;

constexpr std::complex<double> j{0, 1};

/// L2C's two codes take turns, so each chip of either spans two of the signal's.
template <Bits (*Code)(int)>
Bits doubled(int prn) {
  Bits chips;
  for (const auto chip : Code(prn)) chips.insert(chips.end(), 2, chip);
  return chips;
}

Subcarrier tmboc_part(int slots_per_chip) {
  Gate gate{.pattern_chips = tmboc_pattern_chips, .open_chips = 0};
  for (std::size_t chip = 0; chip < tmboc_pattern_chips; ++chip) {
    if (tmboc_slots_per_chip(chip) == slots_per_chip) gate.open_chips |= std::uint64_t{1} << chip;
  }
  return {slots_per_chip, 1, gate};
}

/// Each system's interface control documents are the source. The L3OC pilot's lead is not confirmed: it may lag.
std::vector<Signal> plain_rows() {
  using enum SignalId;
  using enum System;
  using M = MessageId;
  const double half = std::sqrt(0.5);
  const double three_quarters = std::sqrt(0.75);
  const Subcarriers boc{{2}};
  const Subcarriers cboc_sum{{2, std::sqrt(10.0 / 11)}, {12, std::sqrt(1.0 / 11)}};
  const Subcarriers cboc_difference{{2, std::sqrt(10.0 / 11)}, {12, -std::sqrt(1.0 / 11)}};
  const Subcarriers tmboc{tmboc_part(2), tmboc_part(12)};
  const Subcarriers qmboc{{2, std::sqrt(29.0 / 33)}, {12, -j * std::sqrt(4.0 / 33)}};
  const Subcarriers even_chips{{1, std::numbers::sqrt2, {2, 0b01}}};
  const Subcarriers odd_chips{{1, std::numbers::sqrt2, {2, 0b10}}};

  // clang-format off
  //               primary code            secondary code               amplitude           subcarriers
  const Component
      l1ca        {gps_ca_code},
      l1c_data    {gps_l1cd_code,          nullptr,                     j * 0.5,            boc},
      l1c_pilot   {gps_l1cp_code,          gps_l1cp_secondary_code,     j * three_quarters, tmboc},
      gps_l2cm    {doubled<gps_l2cm_code>, nullptr,                     -j * half,          even_chips},
      gps_l2cl    {doubled<gps_l2cl_code>, nullptr,                     -j * half,          odd_chips, 75},
      qzs_l2cm    {doubled<gps_l2cm_code>, nullptr,                     half,               even_chips},
      qzs_l2cl    {doubled<gps_l2cl_code>, nullptr,                     half,               odd_chips, 75},
      l5_i        {gps_l5i_code,           nh10_code,                   half},
      l5_q        {gps_l5q_code,           nh20_code,                   -j * half},
      e1_b        {galileo_e1b_code,       nullptr,                     half,               cboc_sum},
      e1_c        {galileo_e1c_code,       galileo_e1c_secondary_code,  -half,              cboc_difference},
      e5a_i       {galileo_e5ai_code,      galileo_e5ai_secondary_code, half},
      e5a_q       {galileo_e5aq_code,      galileo_e5aq_secondary_code, j * half},
      e5b_i       {galileo_e5bi_code,      galileo_e5bi_secondary_code, half},
      e5b_q       {galileo_e5bq_code,      galileo_e5bq_secondary_code, j * half},
      e6_b        {galileo_e6b_code,       nullptr,                     half},
      e6_c        {galileo_e6c_code,       galileo_e5aq_secondary_code, -half},
      fdma        {glonass_of_code},
      l3oc_data   {glonass_l3ocd_code,     barker5_code,                half},
      l3oc_pilot  {glonass_l3ocp_code,     nh10_code,                   j * half},
      b1i_b2i     {beidou_b1i_code,        nh20_code},
      b3i         {beidou_b3i_code,        nh20_code},
      b1c_data    {beidou_b1cd_code,       nullptr,                     0.5,                boc},
      b1c_pilot   {beidou_b1cp_code,       beidou_b1cp_secondary_code,  j * three_quarters, qmboc},
      b2a_data    {beidou_b2ad_code,       barker5_code,                half},
      b2a_pilot   {beidou_b2ap_code,       beidou_b2ap_secondary_code,  j * half},
      b2b_i       {beidou_b2bi_code},
      navic_sps   {navic_l5_code};

  return {  // in the order of `SignalId`
  //                              PRNs        RINEX       carrier     band   chips/s  chips  message, periods per symbol
  {gps_l1ca, "gps-l1ca", gps,     {1, 32},    {'1', 'C'}, 1575.42e6,  1.0e6, 1.023e6, 1023,  M::lnav,     20, l1ca},
  {gps_l1c,  "gps-l1c",  gps,     {1, 32},    {'1', 'L'}, 1575.42e6,  2.4e6, 1.023e6, 10230, M::cnav2,    1,  l1c_data,  l1c_pilot},
  {gps_l2c,  "gps-l2c",  gps,     {1, 32},    {'2', 'L'}, 1227.6e6,   1.0e6, 1.023e6, 20460, M::cnav_l2c, 1,  gps_l2cm,  gps_l2cl},
  {gps_l5,   "gps-l5",   gps,     {1, 32},    {'5', 'Q'}, 1176.45e6,  10e6,  10.23e6, 10230, M::cnav_l5,  10, l5_i,      l5_q},
  {gal_e1,   "gal-e1",   galileo, {1, 36},    {'1', 'C'}, 1575.42e6,  2.4e6, 1.023e6, 4092,  M::inav,     1,  e1_b,      e1_c},
  {gal_e5a,  "gal-e5a",  galileo, {1, 36},    {'5', 'Q'}, 1176.45e6,  10e6,  10.23e6, 10230, M::fnav,     20, e5a_i,     e5a_q},
  {gal_e5b,  "gal-e5b",  galileo, {1, 36},    {'7', 'Q'}, 1207.14e6,  10e6,  10.23e6, 10230, M::inav_e5b, 4,  e5b_i,     e5b_q},
  {gal_e5,   "gal-e5",   galileo, {1, 36},    {'8', 'Q'}, 1191.795e6, 41e6,  10.23e6, 10230, M::fnav,     20, e5a_i,     e5a_q},
  {gal_e6,   "gal-e6",   galileo, {1, 36},    {'6', 'C'}, 1278.75e6,  5.0e6, 5.115e6, 5115,  M::e6,       1,  e6_b,      e6_c},
  {glo_l1of, "glo-l1of", glonass, {-7, 6},    {'1', 'C'}, 1602e6,     0.5e6, 0.511e6, 511,   M::glonass,  10, fdma},
  {glo_l2of, "glo-l2of", glonass, {-7, 6},    {'2', 'C'}, 1246e6,     0.5e6, 0.511e6, 511,   M::glonass,  10, fdma},
  {glo_l3oc, "glo-l3oc", glonass, {1, 32},    {'3', 'Q'}, 1202.025e6, 10e6,  10.23e6, 10230, M::l3oc,     5,  l3oc_data, l3oc_pilot},
  {bds_b1i,  "bds-b1i",  beidou,  {1, 63},    {'2', 'I'}, 1561.098e6, 2.0e6, 2.046e6, 2046,  M::d1,       20, b1i_b2i},
  {bds_b2i,  "bds-b2i",  beidou,  {1, 63},    {'7', 'I'}, 1207.14e6,  2.0e6, 2.046e6, 2046,  M::d1,       20, b1i_b2i},
  {bds_b3i,  "bds-b3i",  beidou,  {1, 63},    {'6', 'I'}, 1268.52e6,  10e6,  10.23e6, 10230, M::d1,       20, b3i},
  {bds_b1c,  "bds-b1c",  beidou,  {6, 58},    {'1', 'P'}, 1575.42e6,  2.4e6, 1.023e6, 10230, M::bcnav1,   1,  b1c_data,  b1c_pilot},
  {bds_b2a,  "bds-b2a",  beidou,  {6, 58},    {'5', 'P'}, 1176.45e6,  10e6,  10.23e6, 10230, M::bcnav2,   5,  b2a_data,  b2a_pilot},
  {bds_b2b,  "bds-b2b",  beidou,  {6, 58},    {'7', 'D'}, 1207.14e6,  10e6,  10.23e6, 10230, M::bcnav3,   1,  b2b_i},
  {qzs_l1ca, "qzs-l1ca", qzss,    {193, 202}, {'1', 'C'}, 1575.42e6,  1.0e6, 1.023e6, 1023,  M::lnav,     20, l1ca},
  {qzs_l1c,  "qzs-l1c",  qzss,    {193, 202}, {'1', 'L'}, 1575.42e6,  2.4e6, 1.023e6, 10230, M::cnav2,    1,  l1c_data,  l1c_pilot},
  {qzs_l2c,  "qzs-l2c",  qzss,    {193, 202}, {'2', 'L'}, 1227.6e6,   1.0e6, 1.023e6, 20460, M::cnav_l2c, 1,  qzs_l2cm,  qzs_l2cl},
  {qzs_l5,   "qzs-l5",   qzss,    {193, 202}, {'5', 'Q'}, 1176.45e6,  10e6,  10.23e6, 10230, M::cnav_l5,  10, l5_i,      l5_q},
  {sbas_l1,  "sbas-l1",  sbas,    {120, 158}, {'1', 'C'}, 1575.42e6,  1.0e6, 1.023e6, 1023,  M::sbas,     2,  l1ca},
  {navic_l5, "navic-l5", navic,   {1, 14},    {'5', 'A'}, 1176.45e6,  1.0e6, 1.023e6, 1023,  M::navic,    20, navic_sps},
  };
  // clang-format on
}

/// Adds what only a few rows have.
std::vector<Signal> make_table() {
  using enum SignalId;
  std::vector<Signal> table = plain_rows();
  const auto row = [&](SignalId id) -> Signal& { return table[static_cast<std::size_t>(id)]; };
  row(gal_e5).sidebands = {gal_e5a, gal_e5b};
  row(glo_l1of).channel_spacing_hz = 562.5e3;
  row(glo_l2of).channel_spacing_hz = 437.5e3;
  for (const SignalId id : {gps_l1ca, gal_e1, gal_e5a, gal_e5b, glo_l1of, bds_b1i, bds_b3i, qzs_l1c, qzs_l2c})
    row(id).sent_by_all = true;
  row(gps_l1ca).bystander_prns = {{120, 158}, {183, 202}};
  row(qzs_l1ca).bystander_prns = {{1, 32}, {120, 158}, {183, 192}};
  row(sbas_l1).bystander_prns = {{1, 32}, {183, 202}};
  return table;
}

/// The row of a satellite that departs from its signal's.
std::optional<Signal> variant_of(Signal signal, int prn) {
  signal.prns = {prn, prn};
  if (signal.has_channels()) {
    signal.carrier_hz += prn * signal.channel_spacing_hz;
    return signal;
  }
  if (const bool geostationary = prn <= 5 || prn >= 59; signal.message == MessageId::d1 && geostationary) {
    signal.message = MessageId::d2;
    signal.periods_per_symbol = 2;
    signal.data.secondary_code = nullptr;
    return signal;
  }
  return std::nullopt;
}

std::string names_of(const Signals& signals) {
  std::string names;
  for (const Signal* signal : signals) names += fmt::format("{}{}", names.empty() ? "" : ", ", signal->name);
  return names;
}

}  // namespace

SatelliteId Signal::satellite(int prn) const {
  if (has_channels()) throw std::logic_error("a frequency channel does not name a satellite");
  return {system, prn - (system == System::qzss ? 192 : system == System::sbas ? 100 : 0)};
}

std::span<const Signal> signal_table() {
  static const std::vector<Signal> table = make_table();
  return table;
}

Signals all_signals() {
  Signals signals;
  for (const Signal& signal : signal_table()) signals.push_back(&signal);
  return signals;
}

const Signal& signal_of(SignalId id) { return signal_table()[static_cast<std::size_t>(id)]; }

const Signal& signal_of(SignalId id, int prn) {
  static const auto variants = [] {
    std::map<std::pair<SignalId, int>, Signal> rows;
    for (const Signal& signal : signal_table()) {
      for (int each = signal.prns.first; each <= signal.prns.last; ++each) {
        if (auto variant = variant_of(signal, each)) rows.emplace(std::pair{signal.id, each}, std::move(*variant));
      }
    }
    return rows;
  }();
  const auto found = variants.find({id, prn});
  return found != variants.end() ? found->second : signal_of(id);
}

const Signal& signal_named(std::string_view name) {
  const auto table = signal_table();
  const auto found = std::ranges::find(table, to_lower(trim(name)), &Signal::name);
  if (found != table.end()) return *found;
  throw UsageError(fmt::format("there is no signal '{}'; choose from {}", name, names_of(all_signals())));
}

}  // namespace perigee::dsp
