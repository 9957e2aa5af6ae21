#include "nav/formats/rinex_ephemeris.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace perigee::nav {
namespace {

struct Element {
  std::size_t cell;
  std::string_view name;
  double Ephemeris::*member;
};

/// The cells that hold a member as it is, for all systems.
constexpr std::array<Element, 18> elements{{{1, "the clock bias", &Ephemeris::af0_s},
                                            {2, "the clock drift", &Ephemeris::af1},
                                            {3, "the clock drift rate", &Ephemeris::af2_per_s},
                                            {5, "Crs", &Ephemeris::crs_m},
                                            {6, "delta n", &Ephemeris::mean_motion_offset_radps},
                                            {7, "M0", &Ephemeris::mean_anomaly_rad},
                                            {8, "Cuc", &Ephemeris::cuc_rad},
                                            {9, "the eccentricity", &Ephemeris::eccentricity},
                                            {10, "Cus", &Ephemeris::cus_rad},
                                            {11, "sqrt(A)", &Ephemeris::sqrt_a},
                                            {13, "Cic", &Ephemeris::cic_rad},
                                            {14, "Omega0", &Ephemeris::node_rad},
                                            {15, "Cis", &Ephemeris::cis_rad},
                                            {16, "i0", &Ephemeris::inclination_rad},
                                            {17, "Crc", &Ephemeris::crc_m},
                                            {18, "omega", &Ephemeris::perigee_rad},
                                            {19, "Omega dot", &Ephemeris::node_rate_radps},
                                            {20, "IDOT", &Ephemeris::inclination_rate_radps}}};

enum Cell : std::size_t {
  issue = 4,
  toe = 12,
  week = 22,
  accuracy = 24,
  health = 25,
  transmitted = 28,
  // GPS and QZSS
  l2_codes = 21,
  l2p_flag = 23,
  tgd = 26,
  iodc = 27,
  fit_interval = 29,
  // Galileo
  data_sources = 21,
  bgd_e5a = 26,
  bgd_e5b = 27,
  // BeiDou
  tgd2 = 27,
  aodc = 29,
};

// Galileo's data sources.
constexpr int from_e1b = 1 << 0;
constexpr int from_e5a = 1 << 1;
constexpr int clock_for_e5a = 1 << 8;
constexpr int clock_for_e5b = 1 << 9;

int integer_or_zero(const RinexRecord& record, Cell cell, std::string_view what) {
  return record.integer_or_blank(cell, what).value_or(0);
}

void parse_gps_cells(const RinexRecord& record, Ephemeris& e) {
  e.l2_codes = integer_or_zero(record, l2_codes, "the L2 code flag");
  e.l2p_data_off = integer_or_zero(record, l2p_flag, "the L2 P flag");
  e.tgd_s = record.number(tgd, "TGD");
  e.clock_issue = record.integer(iodc, "IODC");
  // Many files leave it out or put the message's flag there. IS-GPS-200 has had fits of 4 to 146 hours.
  const double fit_h = record.number_or_blank(fit_interval, "the fit interval").value_or(0);
  e.fit_interval_h = fit_h >= 4 && fit_h <= 146 ? static_cast<int>(fit_h) : 4;
  // QZSS has the flag there: 0 for two hours, and 1 for more.
  if (e.satellite.system == System::qzss) e.fit_interval_h = fit_h == 1 ? 4 : 2;
}

void parse_beidou_cells(const RinexRecord& record, Ephemeris& e) {
  e.tgd_s = record.number(tgd, "TGD1");
  e.tgd2_s = record.number_or_blank(tgd2, "TGD2").value_or(0);
  e.clock_issue = integer_or_zero(record, aodc, "AODC");
}

/// A record's times are in its own system's scale.
Seconds lag_behind_gps(const Ephemeris& e) {
  return e.satellite.system == System::beidou ? gps_minus_beidou : Seconds{0};
}

GpsTime usual_transmission(const Ephemeris& e) {
  if (e.satellite.system == System::beidou || e.satellite.system == System::navic) return e.toe;
  if (e.satellite.system == System::galileo) return e.toe + std::chrono::minutes{10};
  if (is_cnav(e.kind)) return e.toe - std::chrono::hours{1};
  return e.toe - std::chrono::hours{e.satellite.system == System::qzss ? 1 : 2};
}

void parse_galileo_cells(const RinexRecord& record, Ephemeris& e) {
  const int sources = record.integer(data_sources, "the data source");
  const bool fnav = (sources & clock_for_e5b) == 0 && (sources & (from_e5a | clock_for_e5a)) != 0;
  e.kind = fnav ? EphemerisKind::fnav : EphemerisKind::inav;
  e.bgd_e5a_s = record.number(bgd_e5a, "BGD E5a");
  e.bgd_e5b_s = fnav ? record.number_or_blank(bgd_e5b, "BGD E5b").value_or(0) : record.number(bgd_e5b, "BGD E5b");
}

/// The week cell is not used: writers disagree on its origin and on whose week it is, and toc leaves no doubt.
void parse_times(const RinexRecord& record, std::size_t transmitted_cell, Ephemeris& e) {
  const Seconds lag = lag_behind_gps(e);
  e.toc = record.epoch() + lag;
  const double toe_s = is_cnav(e.kind) ? e.toc.seconds_of_week() : record.number(toe, "toe");
  if (toe_s < 0 || toe_s > seconds_per_week)
    record.line_of(toe).fail(fmt::format("toe is {} s, no time of week", toe_s));
  e.toe = e.toc.nearest_with_seconds_of_week(toe_s + lag.count());

  // Where the time of transmission is unknown (0.9999e9) or makes no sense, it is the usual one.
  e.transmitted = usual_transmission(e);
  const auto stated_s = record.number_or_blank(transmitted_cell, "the transmission time");
  if (!stated_s || std::abs(*stated_s) > 2 * seconds_per_week) return;
  const GpsTime stated = e.toe.nearest_with_seconds_of_week(*stated_s + lag.count());
  if (std::chrono::abs(stated - e.toe) < std::chrono::hours{12}) e.transmitted = stated;
}

RinexCells cells_of(const Ephemeris& e) {
  RinexCells cells = rinex_elements(e, transmitted);
  cells[issue] = e.issue;
  cells[week] = (e.toe - lag_behind_gps(e)).week() - (e.kind == EphemerisKind::d1_d2 ? beidou_first_week : 0);
  cells[health] = e.health;
  cells[l2_codes] = cells[l2p_flag] = 0;  // where they are spare, since some readers refuse a blank
  if (e.satellite.system == System::navic) {
    cells[accuracy] = e.accuracy_m.value_or(8192);
    cells[tgd] = e.tgd_s;
    cells[iodc] = 0;
  } else if (e.kind == EphemerisKind::lnav) {
    cells[accuracy] = e.accuracy_m.value_or(8192);
    cells[l2_codes] = e.l2_codes;
    cells[l2p_flag] = e.l2p_data_off;
    cells[tgd] = e.tgd_s;
    cells[iodc] = e.clock_issue;
    cells[fit_interval] = e.satellite.system == System::qzss ? (e.fit_interval_h > 2 ? 1 : 0) : e.fit_interval_h;
  } else if (e.kind == EphemerisKind::d1_d2) {
    cells[accuracy] = e.accuracy_m.value_or(8192);
    cells[tgd] = e.tgd_s;
    cells[tgd2] = e.tgd2_s;
    cells[aodc] = e.clock_issue;
  } else {
    cells[accuracy] = e.accuracy_m.value_or(-1);
    cells[data_sources] = e.kind == EphemerisKind::inav ? from_e1b | clock_for_e5b : from_e5a | clock_for_e5a;
    cells[bgd_e5a] = e.bgd_e5a_s;
    cells[bgd_e5b] = e.bgd_e5b_s;
  }
  return cells;
}

}  // namespace

Ephemeris parse_rinex_ephemeris(SatelliteId satellite, const RinexRecord& record) {
  const EphemerisKind kind = satellite.system == System::beidou ? EphemerisKind::d1_d2 : EphemerisKind::lnav;
  Ephemeris e = parse_rinex_elements(satellite, kind, record, transmitted);
  e.issue = record.integer(issue, "the issue of data");
  e.health = record.integer(health, "the health");
  // "No prediction" is -1 for Galileo and 8192 for GPS.
  const double accuracy_m = record.number(accuracy, "the accuracy");
  e.accuracy_m = accuracy_m >= 0 && accuracy_m <= 6144 ? std::optional(accuracy_m) : std::nullopt;
  switch (satellite.system) {
    case System::galileo: parse_galileo_cells(record, e); break;
    case System::beidou: parse_beidou_cells(record, e); break;
    case System::navic: e.tgd_s = record.number(tgd, "TGD"); break;
    default: parse_gps_cells(record, e);
  }
  return e;
}

std::string format_rinex_ephemeris(const Ephemeris& ephemeris) {
  return format_rinex_cells(ephemeris, cells_of(ephemeris));
}

std::string_view rinex_message_name(EphemerisKind kind, System system) {
  // In the order of `EphemerisKind`, each with the systems that send it.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> names{{{"LNAV", "GJI"},
                                                                                {"INAV", "E"},
                                                                                {"FNAV", "E"},
                                                                                {"D1", "C"},
                                                                                {"CNAV", "GJ"},
                                                                                {"CNV2", "GJ"},
                                                                                {"CNV1", "C"},
                                                                                {"CNV2", "C"},
                                                                                {"CNV3", "C"}}};
  const auto& [name, systems] = names.at(static_cast<std::size_t>(kind));
  return systems.find(system_letter(system)) != std::string_view::npos ? name : "";
}

Ephemeris parse_rinex_elements(SatelliteId satellite, EphemerisKind kind, const RinexRecord& record,
                               std::size_t transmitted_cell) {
  Ephemeris e{.satellite = satellite, .kind = kind};
  for (const Element& element : elements) e.*element.member = record.number(element.cell, element.name);
  parse_times(record, transmitted_cell, e);
  return e;
}

RinexCells rinex_elements(const Ephemeris& ephemeris, std::size_t transmitted_cell) {
  RinexCells cells{};
  for (const Element& element : elements) cells.at(element.cell) = ephemeris.*element.member;
  const double toe_s = (ephemeris.toe - lag_behind_gps(ephemeris)).seconds_of_week();
  cells[toe] = toe_s;
  cells.at(transmitted_cell) = toe_s + (ephemeris.transmitted - ephemeris.toe).count();
  return cells;
}

std::string format_rinex_cells(const Ephemeris& ephemeris, const RinexCells& cells) {
  return format_rinex_record(to_string(ephemeris.satellite), (ephemeris.toc - lag_behind_gps(ephemeris)).calendar(0),
                             std::span(cells).subspan(1));
}

}  // namespace perigee::nav
