#include "tests/nav/messages/rinex_records.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/files.hpp"

namespace perigee::nav::on_air {

void for_each_record(const std::string& file, const std::string& title,
                     const std::function<void(SatelliteId, const RinexRecord&)>& visit) {
  LineReader lines(test::data_file("data/" + file));
  bool announced = false;
  while (lines.peek()) {
    std::vector<Line> record{lines.take("a record")};
    while (lines.peek() && lines.peek()->text().starts_with("    ")) record.push_back(lines.take("a record"));
    const std::string_view text = record.front().text();
    const auto satellite = parse_satellite(text.substr(0, 3));
    if (satellite && text[0] == title[0] && (announced || title.size() == 1)) visit(*satellite, RinexRecord(record, 4));
    announced = text.starts_with("> EPH") && title.size() > 2 && text.substr(10, 4) == title.substr(2);
  }
}

std::vector<Ephemeris> modern_records(const std::string& file, const std::string& title, EphemerisKind kind) {
  std::vector<Ephemeris> all;
  for_each_record(file, title, [&](SatelliteId satellite, const RinexRecord& record) {
    const auto cell = [&](int index) { return record.number_or_blank(index, "a cell"); };
    const GpsTime epoch = record.epoch(is_bcnav(kind) ? TimeScale::beidou : TimeScale::gps);
    Ephemeris e{.satellite = satellite, .kind = kind, .toe = epoch, .toc = epoch};
    for (const auto& [member, index] : orbit_cells) e.*member = cell(index).value();
    if (kind == EphemerisKind::lnav) {
      e.tgd_s = cell(26).value();
    } else {
      e.axis_rate_mps = cell(4).value();
      e.mean_motion_rate_radps2 = cell(21).value();
    }
    if (is_cnav(kind)) {
      e.delays = {.tgd_s = cell(26),
                  .isc_l1ca_s = cell(28),
                  .isc_l2c_s = cell(29),
                  .isc_l5i_s = cell(30),
                  .isc_l5q_s = cell(31)};
      e.health = record.integer(25, "health");
      e.prediction_s = record.integer(12, "top");
      e.ura_ed = record.integer(24, "URA ED");
    }
    all.push_back(e);
  });
  return all;
}

void expect_same_orbit(const Ephemeris& ours, const Ephemeris& theirs) {
  SCOPED_TRACE(to_string(ours.satellite) + " " + to_iso8601(ours.toe));
  for (const auto& [member, cell] : orbit_cells)
    EXPECT_NEAR(ours.*member, theirs.*member, 1e-11 * std::abs(theirs.*member)) << cell;
  for (const auto member :
       {&Ephemeris::axis_rate_mps, &Ephemeris::mean_motion_rate_radps2, &Ephemeris::tgd_s, &Ephemeris::tgd2_s}) {
    EXPECT_NEAR(ours.*member, theirs.*member, 1e-11 * std::abs(theirs.*member));
  }
  EXPECT_EQ(ours.toe, theirs.toe);
  EXPECT_EQ(ours.toc, theirs.toc);
}

SbasEphemeris sbas_record(SatelliteId satellite, const RinexRecord& record) {
  const auto metres = [&](int cell) { return 1000 * record.number(cell, "a cell"); };
  return {.satellite = satellite,
          .toe = record.epoch(),
          .position = {metres(4), metres(8), metres(12)},
          .velocity = {metres(5), metres(9), metres(13)},
          .acceleration_mps2 = {metres(6), metres(10), metres(14)},
          .clock_offset_s = record.number(1, "aGf0"),
          .clock_drift = record.number(2, "aGf1")};
}

}  // namespace perigee::nav::on_air
