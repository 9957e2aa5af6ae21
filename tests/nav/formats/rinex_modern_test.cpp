#include <gmock/gmock.h>

#include <set>
#include <sstream>

#include "core/error.hpp"
#include "core/text.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "nav/formats/text_file.hpp"
#include "nav/products/legacy_ephemeris.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using fixture::noon;
using testing::HasSubstr;

constexpr SatelliteId g07{System::gps, 7};
constexpr SatelliteId c21{System::beidou, 21};
constexpr auto whole_day = "data/formats/nav/BRD400DLR_S_20230710000_01D_MN.rnx.gz";

Ephemeris modern(SatelliteId satellite, EphemerisKind kind, const GroupDelays& delays) {
  Ephemeris e = fixture::ephemeris(satellite, noon() + Seconds{satellite.system == System::beidou ? 14 : 0});
  e.kind = kind;
  e.accuracy_m = 2;
  e.tgd_s = e.bgd_e5a_s = e.bgd_e5b_s = 0;
  e.axis_rate_mps = 0.01;
  e.mean_motion_rate_radps2 = -1e-13;
  e.delays = delays;
  return e;
}

/// What a receiver of L5, B2a and L3 hears, with a line of blanks in each record.
class ModernNavigation : public testing::Test {
 protected:
  ModernNavigation() {
    store.add(modern(g07, EphemerisKind::cnav, {.tgd_s = 4e-9}));
    store.add(modern(c21, EphemerisKind::bcnav2, {.tgd_b1cp_s = 9e-9, .tgd_b2ap_s = -5e-9, .isc_b2ad_s = -2e-9}));
    store.add(GlonassEphemeris{.satellite = {System::glonass, 9},
                               .transmitted = noon() + Seconds{18},
                               .toe = noon() + Seconds{18},
                               .position = {25'500e3, 0, 0},
                               .kind = GlonassMessage::l3oc,
                               .clock_curvature_per_s = 1e-17});
  }

  test::ScratchFolder folder;
  std::filesystem::path path = folder / "n.rnx";
  BroadcastStore store;
};

TEST_F(ModernNavigation, Version4HoldsAll) {
  EXPECT_FALSE(write_rinex_navigation(path, store, 4).description());
  EXPECT_THAT(test::read_file(path), testing::StartsWith("     4.02 "));
  const BroadcastStore back = read_rinex_navigation(path).store;
  for (const SatelliteId satellite : {g07, c21}) {
    const Ephemeris& ours = back.ephemerides(satellite).front();
    const Ephemeris& given = store.ephemerides(satellite).front();
    const GpsTime time = noon() + Seconds{3000};
    EXPECT_EQ(std::tie(ours.kind, ours.delays, ours.transmitted),
              std::tie(given.kind, given.delays, given.transmitted));
    EXPECT_LT(norm(ours.state(time).position - given.state(time).position), 1e-3);
  }
  EXPECT_EQ(back.glonass().begin()->second.front().clock_curvature_per_s, 1e-17);
}

TEST_F(ModernNavigation, Version3StaysUsableAndSaysWhatItLost) {
  const NavigationLosses losses = write_rinex_navigation(path, store);
  EXPECT_THAT(losses.description().value(),
              HasSubstr("2 refitted as older ones, without some group delays, and 1 left out"));
  EXPECT_THAT(test::read_file(path), HasSubstr("2 records are CNAV or B-CNAV"));
  const BroadcastStore back = read_rinex_navigation(path).store;
  for (const SatelliteId satellite : {g07, c21}) {
    const GpsTime time = noon() + Seconds{5000};
    EXPECT_LT(norm(back.state(satellite, time).value().position - store.state(satellite, time).value().position), 0.5);
  }

  store.add(fixture::ephemeris(g07));
  EXPECT_EQ(write_rinex_navigation(path, store).refitted, 1);
  EXPECT_EQ(read_rinex_navigation(path).store.ephemerides(g07).size(), 1U);
}

TEST_F(ModernNavigation, ARecordCutShortIsAnError) {
  write_rinex_navigation(path, store, 4);
  const std::string text = test::read_file(path);
  for (std::size_t size = text.rfind("R09") + 1; size < text.rfind("\n ") + 1; size += 7) {
    EXPECT_THROW((void)read_rinex_navigation(folder.write("cut.rnx", text.substr(0, size))), DataError) << size;
  }
}

using Cells = std::vector<std::optional<double>>;

/// By title and epoch, with a parser that knows only the grid.
std::multimap<std::string, Cells> records_of(const std::string& text) {
  std::multimap<std::string, Cells> records;
  std::istringstream lines(text);
  std::string title;
  Cells* cells = nullptr;
  for (std::string line; std::getline(lines, line);) {
    line.resize(80, ' ');
    if (line.front() == '>') {
      title = line.substr(0, 14);
      cells = nullptr;
    } else if (title.starts_with("> EPH")) {
      if (cells == nullptr) cells = &records.emplace(title + line.substr(3, 20), Cells())->second;
      for (std::size_t i = 0; i < 4; ++i) cells->push_back(parse_number(line.substr(4 + 19 * i, 19)));
    }
  }
  return records;
}

/// The time of transmission may be counted from another week, and a repeat has a later one.
bool same_but_for_time(const Cells& ours, const Cells& theirs, std::string_view message) {
  const std::size_t time_cell = message == "SBAS" ? 3 : ours.size() - (message == "L3OC" ? 1 : 4);
  if (ours.size() != theirs.size()) return false;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    // Some receivers call any B-CNAV2 satellite geostationary, and we write the type that its axis shows.
    if (i == time_cell || (message == "CNV2" && i == 22 && theirs[i] == 1.0 && ours[i] > 1.0)) continue;
    if (ours[i].has_value() != theirs[i].has_value()) return false;
    if (ours[i] && std::abs(*ours[i] - *theirs[i]) > 2e-12 * std::abs(*theirs[i])) return false;
  }
  return true;
}

TEST(ModernNavigationFiles, ComeBackFieldByField) {
  SKIP_WITHOUT_DATA();
  const test::ScratchFolder folder;
  const std::set<std::string> messages{"CNAV", "CNV1", "CNV2", "CNV3", "L3OC", "SBAS"};
  std::map<std::string, int> compared;
  for (const char* name :
       {whole_day, "data/formats/nav/178a_rnx.nav.gz", "data/formats/nav/BRD400DLR_S_20261800000_01H_MN_trim.rnx.gz"}) {
    write_rinex_navigation(folder / "copy.rnx", read_rinex_navigation(test::data_file(name)).store, 4);
    const auto copy = records_of(test::read_file(folder / "copy.rnx"));
    for (const auto& record : records_of(read_text_file(test::data_file(name)))) {
      const std::string message = record.first.substr(10, 4);
      if (!messages.contains(message)) continue;
      const auto [first, last] = copy.equal_range(record.first);
      ASSERT_TRUE(std::any_of(first, last,
                              [&](const auto& ours) { return same_but_for_time(ours.second, record.second, message); }))
          << name << record.first;
      ++compared[record.first[6] + message];
    }
  }
  EXPECT_EQ(compared.size(), 8U);
  for (const auto& [message, count] : compared) std::cout << count << " of " << message << '\n';
}

/// A wrong column or time scale would put a satellite kilometres from where its older message has it.
TEST(ModernNavigationFiles, AgreeWithTheOlderMessagesAndCanBeRefitted) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file(whole_day)).store;
  std::vector<double> apart_m;
  double worst_refit_m = 0;
  double worst_unfitted_m = 0;
  for (const SatelliteId satellite : store.satellites()) {
    for (const Ephemeris& e : store.ephemerides(satellite)) {
      if (!(is_cnav(e.kind) || is_bcnav(e.kind)) || !e.usable()) continue;
      if (const auto older = store.state(satellite, e.toe))
        apart_m.push_back(norm(older->position - e.state(e.toe).position));
      const Ephemeris legacy = as_legacy(e).value();
      Ephemeris unfitted = e;
      unfitted.axis_rate_mps = unfitted.mean_motion_rate_radps2 = 0;
      for (const double since_s : {-3500.0, 400.0, 3500.0}) {
        const GpsTime time = e.toe + Seconds{since_s};
        worst_refit_m = std::max(worst_refit_m, norm(legacy.state(time).position - e.state(time).position));
        worst_unfitted_m = std::max(worst_unfitted_m, norm(unfitted.state(time).position - e.state(time).position));
      }
    }
  }
  std::ranges::sort(apart_m);
  std::cout << apart_m.size() << " records, a median of " << apart_m.at(apart_m.size() / 2)
            << " m from the older message; refitted within " << worst_refit_m << " m, and " << worst_unfitted_m
            << " m without a fit\n";
  EXPECT_LT(apart_m.at(apart_m.size() * 99 / 100), 5);
  EXPECT_LT(worst_refit_m, 0.5);
}

TEST(ModernNavigationFiles, KeepEveryIonosphereAndTimeOffset) {
  SKIP_WITHOUT_DATA();
  const test::ScratchFolder folder;
  const BroadcastStore store = read_rinex_navigation(test::data_file(whole_day)).store;
  const SystemParameters& given = store.parameters();
  ASSERT_TRUE(given.qzss_klobuchar && given.beidou_klobuchar && given.navic_klobuchar && given.bdgim);
  BroadcastStore few;
  few.add(store.ephemerides(g07).front());
  few.add(given);
  write_rinex_navigation(folder / "4.rnx", few, 4);
  EXPECT_TRUE(read_rinex_navigation(folder / "4.rnx").store.parameters() == given);

  EXPECT_EQ(write_rinex_navigation(folder / "3.rnx", few).left_out, 1);  // BDGIM
  const SystemParameters back = read_rinex_navigation(folder / "3.rnx").store.parameters();
  EXPECT_NEAR(back.beidou_klobuchar.value().alpha0, given.beidou_klobuchar->alpha0, 1e-12);
  EXPECT_EQ(back.beidou_minus_utc.value().reference, given.beidou_minus_utc.value().reference);
  EXPECT_NEAR(back.gps_minus_glonass.value().a0_s, given.gps_minus_glonass.value().a0_s, 1e-17);
}

}  // namespace
}  // namespace perigee::nav
