#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <sstream>

#include "core/time_scale.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/messages/bcnav.hpp"
#include "nav/messages/cnav.hpp"
#include "nav/messages/d1_d2.hpp"
#include "nav/messages/e6.hpp"
#include "nav/messages/fnav.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/glonass_line_code.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/sbas.hpp"
#include "tests/nav/messages/rinex_records.hpp"
#include "tests/nav/support/recordings.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav::on_air {
namespace {

using namespace std::chrono_literals;
using fixture::LoggedFrame;
using fixture::text_log;
using fixture::ubx_log;
using Log = std::vector<LoggedFrame>;

constexpr auto f9 = "f9_20211122.ubx";
constexpr auto l1l5 = "l1l5_20240202.ubx";
constexpr auto x20 = "x20p_20260307.ubx";
constexpr auto sbf = "20230819-081730hasbds.sbf";

/// All that the frames of one message in a log told.
struct Heard {
  using Check = std::function<std::optional<CheckedFrame>(const Bits&)>;
  using MakeDecoder = std::function<std::unique_ptr<MessageDecoder>(const LoggedFrame&)>;

  /// `frame_s` is how long before a log's time tag a frame began.
  Heard(const Log& log, const Check& check, const MakeDecoder& make_decoder, int frame_s = 0,
        GpsTime reference = GpsTime::from_week(2300, 0)) {
    std::map<std::pair<SatelliteId, int>, std::unique_ptr<MessageDecoder>> decoders;
    std::map<std::pair<SatelliteId, int>, int> numbers;
    for (const LoggedFrame& frame : log) {
      auto checked = check(frame.bits);
      ++(checked ? passed : failed);
      if (!checked) continue;
      if (frame.satellite.system == System::glonass) {
        // The log has no count of symbols, so the strings' numbers stand in for it.
        const int number = Field{"string", {2, 4}}.integer(frame.bits);
        checked->frames_since_previous =
            (number + 14 - std::exchange(numbers[{frame.satellite, frame.signal}], number)) % 15 + 1;
      }
      auto& decoder = decoders[{frame.satellite, frame.signal}];
      if (!decoder) decoder = make_decoder(frame);
      const Decoded decoded = decoder->decode(*checked, reference);
      EXPECT_FALSE(decoded.wrong_satellite);
      if (decoded.time_of_week_s && frame.end_s) {
        EXPECT_EQ(*decoded.time_of_week_s, *frame.end_s - frame_s);
      }
      if (decoded.ephemeris) store.add(*decoded.ephemeris);
      if (decoded.glonass_ephemeris) store.add(*decoded.glonass_ephemeris);
      if (decoded.sbas_ephemeris) store.add(*decoded.sbas_ephemeris);
      store.add(decoded.parameters);
      for (const Almanac& almanac : decoded.almanacs) almanacs[almanac.satellite] = almanac;
    }
  }

  [[nodiscard]] std::vector<Ephemeris> ephemerides() const {
    std::vector<Ephemeris> all;
    for (const SatelliteId id : store.satellites())
      all.insert(all.end(), store.ephemerides(id).begin(), store.ephemerides(id).end());
    return all;
  }

  int passed = 0;
  int failed = 0;
  BroadcastStore store;
  std::map<SatelliteId, Almanac> almanacs;
};

Heard::MakeDecoder by_satellite(std::unique_ptr<MessageDecoder> (*make)(SatelliteId)) {
  return [make](const LoggedFrame& frame) { return make(frame.satellite); };
}

Heard::Check first_bits(std::optional<CheckedFrame> (*check)(BitView), int count) {
  return [=](const Bits& bits) { return check(BitView(bits).first(count)); };
}

Log only(Log log, System system, const std::set<int>& signals) {
  std::erase_if(log, [&](const LoggedFrame& frame) {
    return frame.satellite.system != system || !signals.contains(frame.signal);
  });
  return log;
}

/// Pieces of a logged frame, each as its first bit from 0 and its length.
Bits joined(const Bits& logged, std::initializer_list<std::pair<int, int>> pieces) {
  Bits bits;
  for (const auto& [first, count] : pieces)
    bits.insert(bits.end(), logged.begin() + first, logged.begin() + first + count);
  return bits;
}

Heard hear_lnav(const Log& log) {
  return {log, [](const Bits& bits) { return check_lnav_subframe(fixture::lnav_as_sent(bits)); },
          by_satellite(make_lnav_decoder), lnav_subframe_s};
}

Heard hear_cnav(const Log& log, CnavSignal signal) {
  return {log, first_bits(check_cnav_message, cnav_message_bits),
          [=](const LoggedFrame& frame) { return make_cnav_decoder(frame.satellite, signal); }, cnav_message_s(signal)};
}

Heard hear_d1_d2(const Log& log, bool d2) {
  const auto check = [=](const Bits& logged) {
    Bits bits;
    for (int i = 0; i < 320; ++i) {
      if (i % 32 >= 2) bits.push_back(logged.at(i));
    }
    return d2 ? check_d2_subframe(bits) : check_d1_subframe(bits);
  };
  return {log, check, by_satellite(d2 ? make_d2_decoder : make_d1_decoder)};
}

Heard hear_glonass(const char* name) {
  return {only(ubx_log(name), System::glonass, {0, 2}), first_bits(check_glonass_string, glonass_string_bits),
          [](const LoggedFrame& frame) { return make_glonass_decoder(frame.satellite, frame.channel); }};
}

BroadcastStore truth(const std::string& name) {
  return read_rinex_navigation(test::data_file("data/navbits/" + name)).store;
}

const Ephemeris* same_issue(std::span<const Ephemeris> list, const Ephemeris& e) {
  const auto found = std::ranges::find_if(list, [&](const Ephemeris& each) {
    return each.satellite == e.satellite && each.kind == e.kind && each.toe == e.toe;
  });
  return found != list.end() ? &*found : nullptr;
}

/// Every ephemeris heard must be in the file. Gives their number.
int compare_with(const Heard& heard, const BroadcastStore& file) {
  int count = 0;
  for (Ephemeris ours : heard.ephemerides()) {
    const Ephemeris* theirs = same_issue(file.ephemerides(ours.satellite), ours);
    EXPECT_NE(theirs, nullptr) << to_string(ours.satellite);
    if (theirs == nullptr) continue;
    if (ours.kind == EphemerisKind::d1_d2) ours.issue = theirs->issue;  // converters disagree on it
    fixture::expect_same_ephemeris(ours, *theirs);
    EXPECT_NEAR(ours.tgd2_s, theirs->tgd2_s, 1e-19);
    EXPECT_EQ(ours.fit_interval_h, theirs->fit_interval_h);
    ++count;
  }
  return count;
}

/// The number of almanacs that `orbits` can be held against.
int compare_almanacs(const Heard& heard, const BroadcastStore& orbits, double limit_m) {
  int count = 0;
  const auto compare = [&](const Almanac& almanac, const auto& ephemeris) {
    const SatelliteState coarse = almanac.state(ephemeris.toe);
    EXPECT_LT(norm(coarse.position - ephemeris.state(ephemeris.toe).position), limit_m) << to_string(almanac.satellite);
    EXPECT_NEAR(coarse.clock_offset_s, ephemeris.state(ephemeris.toe).clock_offset_s, 1e-5)
        << to_string(almanac.satellite);
    ++count;
  };
  for (const auto& [satellite, almanac] : heard.almanacs) {
    if (!orbits.ephemerides(satellite).empty()) compare(almanac, orbits.ephemerides(satellite).front());
    if (!orbits.glonass().contains(satellite)) continue;
    compare(almanac, orbits.glonass().at(satellite).front());
    EXPECT_EQ(almanac.glonass_channel, orbits.glonass().at(satellite).front().channel);
  }
  return count;
}

// The midi almanacs have steps of kilometres, and one of sqrt(A) drifts by 20 km a day.
constexpr double almanac_limit_m = 20e3;
constexpr double midi_limit_m = 100e3;

void expect_counts(const Heard& heard, int frames, int ephemerides, int expected_ephemerides) {
  EXPECT_EQ(heard.passed, frames);
  EXPECT_EQ(heard.failed, 0);
  EXPECT_EQ(ephemerides, expected_ephemerides);
}

/// UTC is within tens of nanoseconds of every system's time, and its reference time within days.
void expect_likely_utc(const Heard& heard, std::optional<TimeOffset> SystemParameters::*offset) {
  const TimeOffset told = (heard.store.parameters().*offset).value();
  EXPECT_LT(std::abs(told.a0_s), 50e-9);
  EXPECT_LT(std::chrono::abs(told.reference - heard.ephemerides().at(0).toe), std::chrono::days{7});
  EXPECT_EQ(heard.store.parameters().leap_seconds.value().current_s, 18);
}

int compare_cnav(const Heard& heard, const std::string& title) {
  const auto file = modern_records("navbits/233h_rnx.nav", title, EphemerisKind::cnav);
  std::set<std::pair<SatelliteId, GpsTime>> issues;
  for (Ephemeris ours : heard.ephemerides()) {
    const bool l1c = std::exchange(ours.kind, EphemerisKind::cnav) == EphemerisKind::cnav2;
    const Ephemeris* theirs = same_issue(file, ours);
    EXPECT_NE(theirs, nullptr) << to_string(ours.satellite);
    if (theirs == nullptr) continue;
    expect_same_orbit(ours, *theirs);
    EXPECT_EQ(std::tuple(ours.prediction_s, ours.ura_ed), std::tuple(theirs->prediction_s, theirs->ura_ed));
    EXPECT_TRUE(l1c || ours.health == theirs->health);
    // QZSS's delays go back and forth by one step within an issue, and the file has only the first.
    const double change_s = ours.satellite.system == System::qzss ? 0x1p-35 : 0;
    using D = GroupDelays;
    for (const auto delay : {&D::tgd_s, &D::isc_l1ca_s, &D::isc_l2c_s, &D::isc_l5i_s, &D::isc_l5q_s}) {
      if (l1c && !(ours.delays.*delay))
        continue;  // page 1 has not come yet
                   // The file has the number that stands for "not available".
      EXPECT_NEAR((ours.delays.*delay).value_or(-0x1p-23), (theirs->delays.*delay).value_or(-0x1p-23), change_s + 1e-18)
          << to_string(ours.satellite);
    }
    issues.emplace(ours.satellite, ours.toe);
  }
  return static_cast<int>(issues.size());
}

TEST(OnAir, QzssLnav) {
  SKIP_WITHOUT_DATA();
  const Heard heard = hear_lnav(text_log("233h_qzslnav.txt", System::qzss));
  expect_counts(heard, 250, compare_with(heard, truth("233h_rnx.nav")), 5);
  expect_likely_utc(heard, &SystemParameters::qzss_minus_utc);
  EXPECT_TRUE(heard.store.parameters().qzss_klobuchar && !heard.store.parameters().klobuchar);
  EXPECT_EQ(compare_almanacs(heard, heard.store, almanac_limit_m), 4);
}

TEST(OnAir, CnavOfGpsAndQzss) {
  SKIP_WITHOUT_DATA();
  const Log gps = text_log("233h_gpscnav.txt", System::gps);
  const Heard l2c = hear_cnav(only(gps, System::gps, {3}), CnavSignal::l2c);
  const Heard l5 = hear_cnav(only(gps, System::gps, {4}), CnavSignal::l5);
  expect_counts(l2c, 221, compare_cnav(l2c, "G CNAV"), 9);
  expect_counts(l5, 350, compare_cnav(l5, "G CNAV"), 7);
  expect_likely_utc(l5, &SystemParameters::gps_minus_utc);

  const Log qzss = text_log("233h_qzscnav.txt", System::qzss);
  const Heard qzss_l2c = hear_cnav(only(qzss, System::qzss, {7}), CnavSignal::l2c);
  const Heard qzss_l5 = hear_cnav(only(qzss, System::qzss, {26}), CnavSignal::l5);
  expect_counts(qzss_l2c, 100, compare_cnav(qzss_l2c, "J CNAV"), 4);
  expect_counts(qzss_l5, 250, compare_cnav(qzss_l5, "J CNAV"), 5);
  EXPECT_EQ(qzss_l5.store.parameters().qzss_klobuchar,
            hear_lnav(text_log("233h_qzslnav.txt", System::qzss)).store.parameters().qzss_klobuchar);
  EXPECT_EQ(compare_almanacs(qzss_l5, qzss_l5.store, midi_limit_m), 2);
}

TEST(OnAir, Cnav2OfQzssHasTheOrbitsOfItsCnav) {
  SKIP_WITHOUT_DATA();
  const Heard heard(
      text_log("233h_qzscnav2.txt", System::qzss),
      [](const Bits& bits) {
        return check_cnav2_frame(joined(bits, {{0, 9}, {52, 600}, {1252, 274}}));
      },
      by_satellite(make_cnav2_decoder), cnav2_frame_s);
  expect_counts(heard, 85, compare_cnav(heard, "J CNAV"), 10);
  expect_likely_utc(heard, &SystemParameters::qzss_minus_utc);
  EXPECT_EQ(compare_almanacs(heard, heard.store, midi_limit_m), 4);
}

TEST(OnAir, FnavAgreesWithItsFileAndWithInav) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore file = truth("233h_rnx.nav");
  const Heard fnav(text_log("233h_galfnav.txt", System::galileo), first_bits(check_fnav_page, fnav_page_bits),
                   by_satellite(make_fnav_decoder), fnav_page_s);
  expect_counts(fnav, 300, compare_with(fnav, file), 15);

  const auto check = [](const Bits& bits) {
    return check_inav_page(BitView(bits).first(inav_part_bits), BitView(bits).subspan(120, inav_part_bits));
  };
  const Log e5b_log = only(text_log("233h_galinav.txt", System::galileo), System::galileo, {2});
  const Heard e5b(e5b_log, check, by_satellite(make_inav_decoder), inav_page_s);
  expect_counts(e5b, 1500, compare_with(e5b, file), 15);
  EXPECT_EQ(fnav.store.parameters(), e5b.store.parameters());
  EXPECT_EQ(compare_almanacs(fnav, file, almanac_limit_m), 12);
  EXPECT_EQ(compare_almanacs(e5b, file, almanac_limit_m), 6);

  constexpr Field type{"type", {3, 6}};
  for (const LoggedFrame& frame : e5b_log) {
    const InavPage ours = encode_e5b_inav_page(GpsTime::from_week(2380, frame.end_s.value() - inav_page_s),
                                               fixture::ephemeris(frame.satellite), {});
    EXPECT_EQ(type.integer(ours.even), type.integer(frame.bits));
  }
}

TEST(OnAir, GpsAlmanacAndCnavAgreeWithLnav) {
  SKIP_WITHOUT_DATA();
  const Heard lnav = hear_lnav(only(ubx_log(l1l5), System::gps, {0}));
  EXPECT_EQ(lnav.almanacs.size(), 31U);
  EXPECT_EQ(compare_almanacs(lnav, lnav.store, almanac_limit_m), 11);

  const Heard cnav = hear_cnav(only(ubx_log(f9), System::gps, {4}), CnavSignal::l2c);
  const BroadcastStore file = truth("f9_20211122.nav");
  expect_counts(cnav, 192, static_cast<int>(cnav.ephemerides().size()), 7);
  for (const Ephemeris& e : cnav.ephemerides()) {
    EXPECT_LT(norm(e.state(e.transmitted).position - file.state(e.satellite, e.transmitted).value().position), 3);
  }
}

TEST(OnAir, D1AndD2) {
  SKIP_WITHOUT_DATA();
  const Heard b1i_and_b2i = hear_d1_d2(only(ubx_log(f9), System::beidou, {0, 2}), false);
  EXPECT_EQ(std::pair(b1i_and_b2i.passed, b1i_and_b2i.failed), std::pair(669, 1));  // a time beyond the week
  EXPECT_EQ(compare_with(b1i_and_b2i, truth("f9_20211122.nav")), 8);
  const Heard b3i = hear_d1_d2(only(ubx_log(x20), System::beidou, {4}), false);
  expect_counts(b3i, 29, compare_with(b3i, truth("x20p_20260307.nav")), 5);

  const BroadcastStore file = truth("l1l5_20240202.nav");
  const Heard d1 = hear_d1_d2(only(ubx_log(l1l5), System::beidou, {0}), false);
  const Heard d2 = hear_d1_d2(only(ubx_log(l1l5), System::beidou, {1}), true);
  expect_counts(d1, 1338, compare_with(d1, file), 9);
  expect_counts(d2, 1656, compare_with(d2, file), 1);
  for (const Heard* heard : {&d1, &d2}) {
    expect_likely_utc(*heard, &SystemParameters::beidou_minus_utc);
    EXPECT_NEAR(heard->store.parameters().beidou_minus_utc.value().a0_s, -1.862645149e-9, 1e-18);  // the file's header
  }
  EXPECT_EQ(compare_almanacs(d1, file, almanac_limit_m), 9);
  EXPECT_EQ(compare_almanacs(d2, file, almanac_limit_m), 6);
  const Klobuchar model = d2.store.parameters().beidou_klobuchar.value();
  EXPECT_NEAR(model.alpha0, 0.3166e-7, 1e-11);
  EXPECT_NEAR(model.beta2, 0.2425e7, 1e3);
}

/// Gives the number of the table's ephemerides that were heard.
int compare_bcnav(const Heard& heard, const std::string& table, const std::string& message) {
  constexpr std::array<const char*, std::size(orbit_cells)> columns{"af0", "af1", "af2", "crs", "deln", "M0",
                                                                    "cuc", "e",   "cus", "A",   "cic",  "OMG0",
                                                                    "cis", "i0",  "crc", "omg", "OMGd", "idot"};
  const std::vector<Ephemeris> ours = heard.ephemerides();
  int count = 0;
  for (const auto& row : test::read_csv(test::data_file("data/navbits/" + table + ".bcnav.csv"))) {
    if (row.at("message") != message) continue;
    const auto value = [&](const char* column) { return std::stod(row.at(column)); };
    const GpsTime toe =
        GpsTime::from_week(beidou_first_week + std::stoi(row.at("week")), value("toes")) + gps_minus_beidou;
    Ephemeris theirs{.satellite = {System::beidou, std::stoi(row.at("prn"))},
                     .kind = ours.at(0).kind,
                     .toe = toe,
                     .toc = toe,
                     .axis_rate_mps = value("Adot"),
                     .mean_motion_rate_radps2 = value("delnd")};
    for (std::size_t i = 0; i < columns.size(); ++i) theirs.*orbit_cells[i].first = value(columns[i]);
    theirs.sqrt_a = std::sqrt(theirs.sqrt_a);
    const Ephemeris* match = same_issue(ours, theirs);
    if (match == nullptr) continue;
    expect_same_orbit(*match, theirs);
    EXPECT_EQ(std::pair(match->issue, match->clock_issue),
              std::pair(std::stoi(row.at("iode")), std::stoi(row.at("iodc"))));

    ++count;
  }
  return count;
}

/// The receiver logs the three subframes apart, the first as its two BCH codewords. That one is of the frame after
/// the other two, which only makes the time 18 s late.
Log b1c_frames() {
  std::map<SatelliteId, std::map<std::size_t, Bits>> by_words;
  Log frames;
  for (const LoggedFrame& part : only(ubx_log(x20), System::beidou, {6})) {
    auto& parts = by_words[part.satellite];
    parts[part.bits.size() / 32] = part.bits;
    if (parts.size() < 3) continue;
    Bits bits = joined(parts[3], {{0, 6}, {21, 8}});
    bits.insert(bits.end(), parts[19].begin(), parts[19].begin() + 600);
    bits.insert(bits.end(), parts[9].begin(), parts[9].begin() + 264);
    frames.push_back({.satellite = part.satellite, .bits = bits});
    parts.clear();
  }
  return frames;
}

TEST(OnAir, Bcnav) {
  SKIP_WITHOUT_DATA();
  const Heard b1c(b1c_frames(), first_bits(check_bcnav1_frame, bcnav1_frame_bits), by_satellite(make_bcnav1_decoder));
  expect_counts(b1c, 10, compare_bcnav(b1c, "x20p_20260307", "B-CNAV1"), 3);
  expect_likely_utc(b1c, &SystemParameters::beidou_minus_utc);
  for (const Ephemeris& e : b1c.ephemerides()) {
    EXPECT_LT(std::chrono::abs(e.transmitted - GpsTime::from_calendar({2026, 3, 7, 19, 33, 20})), 40s);
  }

  const auto hear_b2a = [](const char* log) {
    return Heard(only(ubx_log(log), System::beidou, {8}), first_bits(check_bcnav2_frame, bcnav2_frame_bits),
                 by_satellite(make_bcnav2_decoder));
  };
  const Heard short_b2a = hear_b2a(x20);
  expect_counts(short_b2a, 36, compare_bcnav(short_b2a, "x20p_20260307", "B-CNAV2"), 4);
  EXPECT_EQ(short_b2a.store.parameters().bdgim, b1c.store.parameters().bdgim.value());
  const BroadcastStore d1 = truth("x20p_20260307.nav");
  for (const Ephemeris& e : short_b2a.ephemerides()) {
    EXPECT_EQ(e.usable(), d1.ephemerides(e.satellite).front().usable());
    for (const Ephemeris& other : b1c.store.ephemerides(e.satellite)) {
      EXPECT_EQ(std::pair(e.delays.tgd_b1cp_s, e.delays.tgd_b2ap_s),
                std::pair(other.delays.tgd_b1cp_s, other.delays.tgd_b2ap_s));
    }
  }
  const Heard b2a = hear_b2a(l1l5);
  expect_counts(b2a, 1825, compare_bcnav(b2a, "l1l5_20240202", "B-CNAV2"), 7);
  expect_likely_utc(b2a, &SystemParameters::beidou_minus_utc);
  EXPECT_EQ(compare_almanacs(b2a, truth("l1l5_20240202.nav"), midi_limit_m), 7);

  const Heard b2b(only(fixture::sbf_log(sbf), System::beidou, {0}), first_bits(check_bcnav3_frame, bcnav3_frame_bits),
                  by_satellite(make_bcnav3_decoder), bcnav3_frame_s);
  expect_counts(b2b, 310, compare_bcnav(b2b, "20230819-081730hasbds", "B-CNAV3"), 7);
  EXPECT_EQ(b2b.ephemerides().size(), 7U) << "PPP-B2b gives none";
  expect_likely_utc(b2b, &SystemParameters::beidou_minus_utc);
}

TEST(OnAir, Glonass) {
  SKIP_WITHOUT_DATA();
  const Heard heard = hear_glonass(f9);
  const BroadcastStore file = truth("f9_20211122.nav");
  int count = 0;
  for (const auto& [satellite, list] : heard.store.glonass()) {
    const GlonassEphemeris& ours = list.front();
    const GlonassEphemeris& theirs = file.glonass().at(satellite).front();
    EXPECT_EQ(std::tuple(ours.toe, ours.channel, ours.health, ours.age_days),
              std::tuple(theirs.toe, theirs.channel, theirs.health, theirs.age_days));
    EXPECT_LT(norm(ours.state(ours.toe + 15min).position - theirs.state(ours.toe + 15min).position), 1e-3);
    EXPECT_NEAR(ours.state(ours.toe + 15min).clock_offset_s, theirs.state(ours.toe + 15min).clock_offset_s, 1e-15);
    EXPECT_LE(std::chrono::abs(ours.transmitted - theirs.transmitted), 60s);
    ++count;
  }
  expect_counts(heard, 2660, count, 10);
  EXPECT_NEAR(std::abs(heard.store.parameters().glonass_minus_utc.value().a0_s), 4.656612873e-10, 1e-18);
  EXPECT_EQ(compare_almanacs(heard, file, almanac_limit_m), 10);

  const Heard later = hear_glonass(l1l5);
  expect_counts(later, 2864, compare_almanacs(later, later.store, almanac_limit_m), 7);
}

TEST(GlonassSymbols, MatchTheVectorInEitherPolarity) {
  SKIP_WITHOUT_DATA();
  const auto rows = test::read_csv(test::data_file("icd/fec_vectors.csv"));
  const auto row =
      std::ranges::find_if(rows, [](const test::CsvRow& each) { return each.at("name") == "glonass_string"; });
  ASSERT_NE(row, rows.end());
  const Bits sent = bits_from_text(row->at("output"));
  for (const int polarity : {1, -1}) {
    std::vector<float> symbols(2 * glonass_string_bits);
    for (std::size_t i = 0; i < symbols.size(); ++i) symbols[i] = static_cast<float>(polarity * sign_of_bit(sent[i]));
    const Bits string = check_glonass_string(decode_glonass_symbols(symbols)).value().bits;
    EXPECT_EQ(joined(string, {{0, 77}}), bits_from_text(row->at("input")));
    EXPECT_EQ(encode_glonass_symbols(string), sent);
  }
}

TEST(OnAir, Sbas) {
  SKIP_WITHOUT_DATA();
  int almanacs = 0;
  for (const auto& [name, day, frames, ephemerides] : {std::tuple{"f9_20211122", Calendar{2021, 11, 22, 12}, 621, 6},
                                                       std::tuple{"x20p_20260307", Calendar{2026, 3, 7, 18}, 120, 2}}) {
    const Heard heard(only(ubx_log(name + std::string(".ubx")), System::sbas, {0}),
                      first_bits(check_sbas_message, sbas_message_bits), by_satellite(make_sbas_decoder), 0,
                      GpsTime::from_calendar(day));
    int count = 0;
    for_each_record(std::string("navbits/") + name + ".nav", "S",
                    [&](SatelliteId satellite, const RinexRecord& record) {
                      const SbasEphemeris theirs = sbas_record(satellite, record);
                      const SbasEphemeris* ours = heard.store.best_sbas(satellite, theirs.toe);
                      ASSERT_NE(ours, nullptr);
                      EXPECT_EQ(ours->toe, theirs.toe);
                      EXPECT_LT(norm(ours->position - theirs.position), 1e-3);
                      EXPECT_FALSE(ours->usable()) << "EGNOS is not for ranging";
                      ++count;
                    });
    expect_counts(heard, frames, count, ephemerides);
    for (const auto& [satellite, almanac] : heard.almanacs) {
      if (!heard.store.sbas().contains(satellite)) continue;
      const SbasEphemeris& e = heard.store.sbas().at(satellite).front();
      EXPECT_LT(norm(almanac.state(e.toe).position - e.position), almanac_limit_m) << to_string(satellite);
      ++almanacs;
    }
  }
  EXPECT_GE(almanacs, 2);
}

TEST(OnAir, E6PagesHaveTheHeadersThatAnotherDecoderFound) {
  SKIP_WITHOUT_DATA();
  std::istringstream theirs(test::read_file(test::data_file("data/navbits/20230819-081730hasbds.e6b.txt")));
  int pages = 0;
  for (const LoggedFrame& frame : only(fixture::sbf_log(sbf), System::galileo, {0})) {
    std::string line;
    while (std::getline(theirs, line) && !line.starts_with(to_string(frame.satellite) + " HASS") &&
           !line.starts_with(to_string(frame.satellite) + " Dummy")) {
    }
    const auto has = read_has_page(check_e6_page(BitView(frame.bits).first(e6_page_bits)).value());
    ASSERT_EQ(has.has_value(), line.substr(4, 4) == "HASS");
    EXPECT_EQ(read_has_page(check_e6_page(encode_e6_page(has)).value()), has);
    if (!has) continue;
    const auto number = [&](const std::string& key) { return std::stoi(line.substr(line.find(key) + key.size())); };
    EXPECT_EQ(*has, (HasPage{number("("), number("MT="), number("MID="), number("MS="), number("PID="),
                             joined(frame.bits, {{38, 424}})}));
    ++pages;
  }
  EXPECT_EQ(pages, 168);
}

}  // namespace
}  // namespace perigee::nav::on_air
