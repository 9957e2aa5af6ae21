#include "nav/formats/rinex_navigation.hpp"

#include <gmock/gmock.h>

#include <sstream>

#include "core/error.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/messages/message.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using testing::HasSubstr;

constexpr SatelliteId g07{System::gps, 7};
constexpr SatelliteId e11{System::galileo, 11};

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Kilometres and metres differ in their rounding.
bool same_glonass(GlonassEphemeris a, const GlonassEphemeris& b) {
  const GpsTime time = b.toe + Seconds{900};
  if (b.usable() && norm(a.state(time).position - b.state(time).position) > 1e-5) return false;
  a.position = b.position;
  a.velocity = b.velocity;
  a.acceleration_mps2 = b.acceleration_mps2;
  return a == b;
}

void expect_same_store(const BroadcastStore& actual, const BroadcastStore& expected) {
  ASSERT_EQ(actual.satellites(), expected.satellites());
  for (const SatelliteId satellite : expected.satellites()) {
    const auto ours = actual.ephemerides(satellite);
    const auto theirs = expected.ephemerides(satellite);
    ASSERT_EQ(ours.size(), theirs.size());
    for (std::size_t i = 0; i < ours.size(); ++i) {
      fixture::expect_same_ephemeris(ours[i], theirs[i]);
      EXPECT_EQ(ours[i].transmitted, theirs[i].transmitted);
      EXPECT_EQ(ours[i].fit_interval_h, theirs[i].fit_interval_h);
      EXPECT_NEAR(ours[i].tgd2_s, theirs[i].tgd2_s, 1e-20);
    }
  }
  ASSERT_EQ(actual.known_satellites(), expected.known_satellites());
  for (const auto& [satellite, theirs] : expected.sbas()) {
    EXPECT_TRUE(std::ranges::equal(actual.sbas().at(satellite), theirs, [](const auto& a, const auto& b) {
      return a.toe == b.toe && a.transmitted == b.transmitted && a.usable() == b.usable() &&
             norm(a.position - b.position) < 1e-11 * norm(b.position) + 1e-9;
    })) << to_string(satellite);
  }
  ASSERT_EQ(actual.glonass().size(), expected.glonass().size());
  for (const auto& [satellite, theirs] : expected.glonass()) {
    EXPECT_TRUE(std::ranges::equal(actual.glonass().at(satellite), theirs, same_glonass)) << to_string(satellite);
  }
}

/// A header of 10 lines, then G07, then E11 from I/NAV and from F/NAV.
class RinexNavigation : public testing::Test {
 protected:
  void SetUp() override {
    Ephemeris gps = fixture::ephemeris(g07, GpsTime::from_week(2112, 0));
    gps.toc = gps.toe - Seconds{16};
    gps.fit_interval_h = 6;
    Ephemeris fnav = fixture::ephemeris(e11);
    fnav.kind = EphemerisKind::fnav;
    fnav.accuracy_m.reset();
    fnav.health = 48;
    for (const Ephemeris& ephemeris : {gps, fixture::ephemeris(e11), fnav}) store.add(ephemeris);
    store.add(fixture::parameters());
    write_rinex_navigation(folder / "clean.rnx", store);
    text = test::read_file(folder / "clean.rnx");
  }

  NavigationFile read(const std::string& content) { return read_rinex_navigation(folder.write("a.rnx", content)); }

  std::string error_of(const std::string& content) {
    try {
      read(content);
    } catch (const DataError& error) {
      return error.what();
    }
    return "no error";
  }

  test::ScratchFolder folder;
  BroadcastStore store;
  std::string text;
};

TEST_F(RinexNavigation, ReadsBackWhatItWrites) {
  const BroadcastStore back = read(text).store;
  expect_same_store(back, store);
  EXPECT_EQ(back.parameters().leap_seconds, store.parameters().leap_seconds);
  EXPECT_NEAR(back.parameters().klobuchar.value().alpha3, store.parameters().klobuchar.value().alpha3, 1e-11);
  EXPECT_NEAR(back.parameters().galileo_minus_gps.value().a1, store.parameters().galileo_minus_gps.value().a1, 1e-24);
  write_rinex_navigation(folder / "again.rnx", back);
  EXPECT_EQ(test::read_file(folder / "again.rnx"), text);
  EXPECT_THAT(text, HasSubstr("20200627 234942 UTC PGM / RUN BY / DATE"));
}

TEST_F(RinexNavigation, KeepsTheParametersInTheBodyOfVersion4) {
  write_rinex_navigation(folder / "4.rnx", store, 4);
  EXPECT_THAT(test::read_file(folder / "4.rnx"), HasSubstr("> EPH E11 FNAV\nE11 2020"));
  const BroadcastStore back = read_rinex_navigation(folder / "4.rnx").store;
  expect_same_store(back, store);
  const SystemParameters& given = store.parameters();
  EXPECT_NEAR(back.parameters().klobuchar.value().beta3, given.klobuchar.value().beta3, 1e-6);
  EXPECT_EQ(back.parameters().nequick.value().storm_flags, given.nequick.value().storm_flags);
  EXPECT_EQ(back.parameters().gps_minus_utc.value().reference, given.gps_minus_utc.value().reference);
  EXPECT_NEAR(back.parameters().galileo_minus_gps.value().a1, given.galileo_minus_gps.value().a1, 1e-24);
}

TEST_F(RinexNavigation, ToleratesBlankLinesPaddingAndFortranExponents) {
  expect_same_store(read(replaced(text, "\n", "   \r\n\r\n")).store, store);
  expect_same_store(read(replaced(replaced(text, "E-", "D-"), "E+", "d+")).store, store);
  expect_same_store(read(replaced(text, " \n", "\n")).store, store);
  expect_same_store(read(text.substr(0, text.size() - 1)).store, store);
}

TEST_F(RinexNavigation, CountsTheRecordsOfOtherMessages) {
  write_rinex_navigation(folder / "4.rnx", store, 4);
  const NavigationFile file = read(replaced(test::read_file(folder / "4.rnx"), "G07 LNAV\nG07", "I07 L1NV\nI07"));
  EXPECT_EQ(file.ephemerides_read, 2);
  EXPECT_EQ(file.records_skipped, 1);
}

TEST_F(RinexNavigation, NamesTheLineOfAFault) {
  EXPECT_THAT(error_of(replaced(text, "5.153700", "5.15x700")), HasSubstr("a.rnx:13: sqrt(A) in columns 62-80"));
  EXPECT_THAT(error_of(replaced(text, "G07 2020 06", "G07 2020 13")), HasSubstr("a.rnx:11: '2020 13 27"));
  EXPECT_THAT(error_of(replaced(text, "G07", "X07")), HasSubstr("a.rnx:11: a record should start here"));
  EXPECT_THAT(error_of(replaced(text, "N: GNSS NAV DATA", "OBSERVATION DATA")), HasSubstr("holds 'OBSERVATION DATA'"));
  EXPECT_THAT(error_of("hello\n"), HasSubstr("a.rnx:1: this is not RINEX"));
  EXPECT_THAT(error_of(text.substr(0, 3 * 81)), HasSubstr("a.rnx:3: the file ends inside the header"));
}

TEST_F(RinexNavigation, RefusesAFileCutAnywhereInARecord) {
  const std::size_t last_record = text.rfind("E11");
  for (std::size_t size = last_record + 1; size < text.size() - 1; ++size) {
    ASSERT_THAT(error_of(text.substr(0, size)), HasSubstr("a.rnx:")) << size;
  }
}

/// The ephemerides of a file by a count of its own, but for those of L1OC and NavIC's L1.
int count_ephemerides(const std::string& text) {
  std::istringstream body(text.substr(text.find('\n', text.find("END OF HEADER"))));
  const bool announced = text.find("\n> ") != std::string::npos;
  int count = 0;
  for (std::string line; std::getline(body, line);) {
    const bool wanted = line.starts_with("> EPH") && line.find(" L1") == std::string::npos;
    count += (announced ? wanted : line.size() > 3 && !line.starts_with("   ")) ? 1 : 0;
  }
  return count;
}

TEST(RinexNavigationFiles, AreAllReadAndWrittenBack) {
  SKIP_WITHOUT_DATA();
  const test::ScratchFolder folder;
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(test::data_file("data/formats/nav"))) {
    SCOPED_TRACE(entry.path());
    const NavigationFile file = read_rinex_navigation(entry.path());
    EXPECT_EQ(file.ephemerides_read, count_ephemerides(read_text_file(entry.path())));
    for (const double version : {3.05, 4.0}) {
      if (write_rinex_navigation(folder / "copy.rnx", file.store, version).description()) {
        EXPECT_TRUE(version < 4 && read_text_file(entry.path()).starts_with("     4."));
        continue;
      }
      expect_same_store(read_rinex_navigation(folder / "copy.rnx").store, file.store);
    }
    // A value read from the wrong column would not lie on the steps of its field.
    for (const SatelliteId satellite : file.store.satellites()) {
      const Ephemeris& e = file.store.ephemerides(satellite).front();
      if (satellite.system == System::beidou || satellite.system == System::navic || is_cnav(e.kind)) continue;
      EXPECT_LT(norm(as_broadcast(e).state(e.toe).position - e.state(e.toe).position), 1e-3);
    }
    ++files;
  }
  EXPECT_GE(files, 20);
}

TEST(RinexNavigationFiles, GiveTheirParametersInEveryVersion) {
  SKIP_WITHOUT_DATA();
  const auto parameters = [](const std::string& name) {
    return read_rinex_navigation(test::data_file("data/formats/nav/" + name)).store.parameters();
  };
  const SystemParameters gps_2 = parameters("brdc1820.10n.gz");
  EXPECT_EQ(gps_2.klobuchar,
            (Klobuchar{0.4657e-8, 0.1490e-7, -0.5960e-7, -0.1192e-6, 81'920, 81'920, -65'540, -524'300}));
  EXPECT_EQ(gps_2.gps_minus_utc.value().reference, GpsTime::from_week(1024 + 566, 503'808));
  const SystemParameters galileo_2 = parameters("ceda2100.18e.gz");
  EXPECT_EQ(galileo_2.nequick, (NeQuick{49.25, 0.20703, 4.0283e-3}));
  EXPECT_TRUE(galileo_2.galileo_minus_utc && !galileo_2.gps_minus_utc && !galileo_2.klobuchar);
  const SystemParameters mixed_4 = parameters("KMS300DNK_R_20221591000_01H_MN.rnx.gz");
  EXPECT_EQ(mixed_4.klobuchar.value().beta3, -589'824);
  EXPECT_EQ(mixed_4.nequick.value().ai0, 78.5);
  EXPECT_EQ(mixed_4.galileo_minus_gps,
            (TimeOffset{GpsTime::from_week(2213, 259'200), 3.201421350241e-9, -4.440892098501e-15}));
}

}  // namespace
}  // namespace perigee::nav
