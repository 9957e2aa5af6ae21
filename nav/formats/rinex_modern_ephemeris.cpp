#include "nav/formats/rinex_modern_ephemeris.hpp"

#include <algorithm>
#include <cmath>
#include <variant>
#include <vector>

#include "nav/messages/accuracy.hpp"

namespace perigee::nav {
namespace {

using E = Ephemeris;
using Delay = std::optional<double> GroupDelays::*;
using Index = std::optional<int> IntegrityData::*;

/// A cell that holds a member as it is. Delays and indices may be blank.
struct Field {
  std::size_t cell;
  std::string_view name;
  std::variant<double E::*, int E::*, Delay, Index> member;
};

struct Layout {
  std::vector<Field> fields;
  std::size_t transmitted;

  [[nodiscard]] Layout with(std::initializer_list<Field> more, std::size_t transmitted_cell = 0) const {
    Layout longer{fields, transmitted_cell};
    longer.fields.insert(longer.fields.end(), more);
    return longer;
  }
};

constexpr std::size_t beidou_orbit_type = 22;

// RINEX 4.02, tables A10, A11 and A24 to A26. The Keplerian elements lie where they do in the older records.
// clang-format off
const Layout& layout_of(EphemerisKind kind) {
  using D = GroupDelays;
  using I = IntegrityData;
  static const Layout rates = Layout().with({{4, "A dot", &E::axis_rate_mps}, {21, "delta n dot", &E::mean_motion_rate_radps2}});
  static const Layout gps = rates.with({
      {12, "top", &E::prediction_s},
      {22, "URAI NED0", &E::ura_ned0},   {23, "URAI NED1", &E::ura_ned1},
      {24, "URAI ED", &E::ura_ed},       {25, "the health", &E::health},  {26, "TGD", &D::tgd_s},          {27, "URAI NED2", &E::ura_ned2},
      {28, "ISC L1CA", &D::isc_l1ca_s},  {29, "ISC L2C", &D::isc_l2c_s},  {30, "ISC L5I", &D::isc_l5i_s},  {31, "ISC L5Q", &D::isc_l5q_s}});
  static const Layout cnav = gps.with({{33, "WNop", &I::prediction_week}, {34, "the flags", &I::flags}}, 32);
  static const Layout cnav2 = gps.with({
      {32, "ISC L1Cd", &D::isc_l1cd_s},  {33, "ISC L1Cp", &D::isc_l1cp_s},
      {37, "WNop", &I::prediction_week}, {38, "the flags", &I::flags}}, 36);

  static const Layout beidou = rates.with({
      {23, "top", &E::prediction_s},
      {24, "SISAI oe", &I::sisai_oe},    {25, "SISAI ocb", &I::sisai_ocb}, {26, "SISAI oc1", &I::sisai_oc1}, {27, "SISAI oc2", &I::sisai_oc2}});
  static const Layout b1c_or_b2a = beidou.with({
      {30, "TGD B1Cp", &D::tgd_b1cp_s},  {31, "TGD B2ap", &D::tgd_b2ap_s},
      {32, "SISMAI", &I::sismai},        {33, "the health", &E::health},   {34, "the flags", &I::flags},     {35, "IODC", &E::clock_issue},
      {39, "IODE", &E::issue}});
  static const Layout bcnav1 = b1c_or_b2a.with({{28, "ISC B1Cd", &D::isc_b1cd_s}}, 36);
  static const Layout bcnav2 = b1c_or_b2a.with({{29, "ISC B2ad", &D::isc_b2ad_s}}, 36);
  static const Layout bcnav3 = beidou.with({
      {28, "SISMAI", &I::sismai},        {29, "the health", &E::health},   {30, "the flags", &I::flags},     {31, "TGD B2bI", &D::tgd_b2bi_s}}, 32);

  switch (kind) {
    case EphemerisKind::cnav:   return cnav;
    case EphemerisKind::cnav2:  return cnav2;
    case EphemerisKind::bcnav1: return bcnav1;
    case EphemerisKind::bcnav2: return bcnav2;
    default:                    return bcnav3;
  }
}
// clang-format on

struct FieldReader {
  void operator()(double E::*member) const { e.*member = record.number(field.cell, field.name); }
  void operator()(int E::*member) const { e.*member = record.integer(field.cell, field.name); }
  void operator()(Index member) const { e.integrity.*member = record.integer_or_blank(field.cell, field.name); }
  void operator()(Delay member) const {
    // Some writers pass on CNAV's bit pattern for "not available".
    constexpr double not_available_s = -0x1p-23;
    const auto delay_s = record.number_or_blank(field.cell, field.name);
    if (delay_s && std::abs(*delay_s) < 1e-6 && std::abs(*delay_s - not_available_s) > 1e-12)
      e.delays.*member = delay_s;
  }

  const RinexRecord& record;
  const Field& field;
  Ephemeris& e;
};

struct FieldValue {
  std::optional<double> operator()(double E::*member) const { return e.*member; }
  std::optional<double> operator()(int E::*member) const { return e.*member; }
  std::optional<double> operator()(Index member) const { return e.integrity.*member; }
  std::optional<double> operator()(Delay member) const { return e.delays.*member; }

  const Ephemeris& e;
};

std::optional<double> cnav_accuracy_m(const Ephemeris& e) {
  return cnav_ura_m(e.ura_ed) && cnav_ura_m(e.ura_ned0) ? cnav_ura_m(std::max(e.ura_ed, e.ura_ned0)) : std::nullopt;
}

/// 1 for geostationary, 2 for inclined and 3 for medium orbits, and 0 if the satellite does not say.
int orbit_type_of(const Ephemeris& e) {
  if (!e.accuracy_m) return 0;
  if (e.sqrt_a * e.sqrt_a < 35'000e3) return 3;
  return is_beidou_geo(e.satellite) ? 1 : 2;
}

/// With what a CNAV record must have and an ephemeris from elsewhere may lack.
Ephemeris completed(Ephemeris e) {
  if (cnav_accuracy_m(e) != e.accuracy_m) e.ura_ed = e.ura_ned0 = cnav_ura_index(e.accuracy_m);
  const GpsTime predicted = (e.toe - std::chrono::days{3}).nearest_with_seconds_of_week(e.prediction_s);
  e.integrity.prediction_week = e.integrity.prediction_week.value_or(predicted.week());
  return e;
}

}  // namespace

std::size_t rinex_modern_lines(EphemerisKind kind) {
  return layout_of(kind).transmitted / RinexRecord::cells_per_line + 1;
}

Ephemeris parse_rinex_modern(SatelliteId satellite, EphemerisKind kind, const RinexRecord& record) {
  const Layout& layout = layout_of(kind);
  Ephemeris e = parse_rinex_elements(satellite, kind, record, layout.transmitted);
  for (const Field& field : layout.fields) std::visit(FieldReader{record, field, e}, field.member);
  if (is_cnav(kind)) {
    e.accuracy_m = cnav_accuracy_m(e);
    e.fit_interval_h = satellite.system == System::qzss ? 2 : 3;
  } else if (record.integer_or_blank(beidou_orbit_type, "the orbit's type") == 0) {
    e.accuracy_m.reset();
  }
  return e;
}

std::string format_rinex_modern(const Ephemeris& ephemeris) {
  const Ephemeris e = is_cnav(ephemeris.kind) ? completed(ephemeris) : ephemeris;
  const Layout& layout = layout_of(e.kind);
  RinexCells cells = rinex_elements(e, layout.transmitted);
  for (const Field& field : layout.fields) cells.at(field.cell) = std::visit(FieldValue{e}, field.member);
  if (is_bcnav(e.kind)) cells[beidou_orbit_type] = orbit_type_of(e);
  return format_rinex_cells(e, cells);
}

}  // namespace perigee::nav
