#include <gtest/gtest.h>

#include <algorithm>

#include "nav/formats/rinex_navigation.hpp"
#include "nav/messages/bcnav.hpp"
#include "nav/messages/cnav.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/navic.hpp"
#include "nav/messages/sbas.hpp"
#include "nav/products/almanac_making.hpp"
#include "tests/nav/messages/rinex_records.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav::on_air {
namespace {

using namespace std::chrono_literals;

constexpr auto whole_day = "formats/nav/BRD400DLR_S_20230710000_01D_MN.rnx.gz";

const BroadcastStore& days_store() {
  static const BroadcastStore store = read_rinex_navigation(test::data_file("data") / whole_day).store;
  return store;
}

TEST(RealOrbits, FitTheModernMessagesExactlyAndAgreeWithTheOldOnes) {
  SKIP_WITHOUT_DATA();
  using enum EphemerisKind;
  const BroadcastStore& old = days_store();
  for (const auto& [title, kind, rounded, expected] : {std::tuple{"G CNAV", cnav, &rounded_to_cnav, 334},
                                                       {"J CNV2", cnav2, &rounded_to_cnav2, 98},
                                                       {"C CNV1", bcnav1, &rounded_to_bcnav1, 634},
                                                       {"C CNV2", bcnav2, &rounded_to_bcnav2, 926}}) {
    std::vector<double> distances_m;
    const auto records = modern_records(whole_day, title, kind);
    for (const Ephemeris& e : records) {
      expect_same_orbit(rounded(e), e);
      const GpsTime time = e.toe + 50min;
      if (const auto state = old.state(e.satellite, time))
        distances_m.push_back(norm(e.state(time).position - state->position));
    }
    EXPECT_EQ(std::ssize(records), expected);
    // Without its two rates an orbit is tens of metres off by then.
    std::ranges::sort(distances_m);
    EXPECT_LT(distances_m.at(distances_m.size() * 9 / 10), 2) << title;
  }
}

TEST(RealOrbits, OfNavicFitItsMessageAndMeetTheirSuccessors) {
  SKIP_WITHOUT_DATA();
  const auto records = modern_records(whole_day, "I LNAV", EphemerisKind::lnav);
  ASSERT_EQ(records.size(), 283U);
  std::vector<double> steps_m;
  for (std::size_t i = 0; i < records.size(); ++i) {
    const Ephemeris& e = records[i];
    expect_same_orbit(rounded_to_navic(e), e);
    if (i > 0 && records[i - 1].satellite == e.satellite)
      steps_m.push_back(norm(records[i - 1].state(e.toe).position - e.state(e.toe).position));
  }
  std::ranges::sort(steps_m);
  EXPECT_LT(steps_m.at(steps_m.size() / 2), 5);
}

TEST(RealOrbits, OfSbasFitTheirMessageAndMeetTheirSuccessors) {
  SKIP_WITHOUT_DATA();
  SbasEphemeris before;
  std::vector<double> steps_m;
  for_each_record(whole_day, "S SBAS", [&](SatelliteId satellite, const RinexRecord& record) {
    const SbasEphemeris e = sbas_record(satellite, record);
    const bool for_ranging = record.number(11, "URA") <= 4;
    if (!for_ranging || norm(e.velocity) == 0) return;
    EXPECT_LT(norm(rounded_to_sbas(e).state(e.toe + 5min).position - e.state(e.toe + 5min).position), 1e-3);
    if (before.satellite == satellite && before.covers(e.toe))
      steps_m.push_back(norm(before.state(e.toe).position - e.position));
    before = e;
  });
  ASSERT_GT(steps_m.size(), 1000U);
  std::ranges::sort(steps_m);
  EXPECT_LT(steps_m.at(steps_m.size() / 2), 2);
}

TEST(RealOrbits, OfL3ocFitItsStrings) {
  SKIP_WITHOUT_DATA();
  int count = 0;
  for_each_record("formats/nav/178a_rnx.nav.gz", "R L3OC", [&](SatelliteId satellite, const RinexRecord& record) {
    // Its first four lines have the state vector where FDMA's have it.
    const SbasEphemeris state = sbas_record(satellite, record);
    const GlonassEphemeris e{.satellite = satellite,
                             .toe = record.epoch(TimeScale::utc),
                             .position = state.position,
                             .velocity = state.velocity,
                             .acceleration_mps2 = state.acceleration_mps2,
                             .clock_offset_s = state.clock_offset_s,
                             .clock_drift = state.clock_drift};
    const SatelliteState ours = rounded_to_l3oc(e).state(e.toe + 15min);
    EXPECT_LT(norm(ours.position - e.state(e.toe + 15min).position), 1e-4);
    EXPECT_NEAR(ours.clock_offset_s, e.state(e.toe + 15min).clock_offset_s, 1e-15);
    ++count;
  });
  EXPECT_GT(count, 0);
}

TEST(RealOrbits, KeepTheirPlaceInAMessageOfAnotherGridOfTimes) {
  SKIP_WITHOUT_DATA();
  int moved = 0;
  for (const SatelliteId satellite : days_store().satellites()) {
    for (const Ephemeris& e : days_store().ephemerides(satellite)) {
      if (satellite.system != System::gps || e.kind != EphemerisKind::lnav) continue;
      const Ephemeris modern = as_broadcast(e, EphemerisKind::cnav);
      moved += modern.toe != e.toe ? 1 : 0;
      EXPECT_LT(norm(modern.state(e.toe + 1h).position - e.state(e.toe + 1h).position), 0.1);
      EXPECT_NEAR(modern.state(e.toe + 1h).clock_offset_s, e.state(e.toe + 1h).clock_offset_s, 1e-10);
      EXPECT_NEAR(modern.group_delay_s('2').value(), e.group_delay_s('2').value(), 3e-11);
    }
  }
  EXPECT_GT(moved, 0);
}

TEST(RealOrbits, GiveAlmanacsThatHoldThroughTheirDay) {
  SKIP_WITHOUT_DATA();
  const GpsTime midnight = GpsTime::from_calendar({2023, 3, 12});
  for (const System system : {System::gps, System::galileo, System::glonass, System::beidou, System::qzss}) {
    std::vector<double> errors_m;
    for (const Almanac& almanac : almanacs_of(days_store(), system)) {
      for (GpsTime time = midnight; time < midnight + 24h; time = time + 1h) {
        if (const auto state = days_store().state(almanac.satellite, time))
          errors_m.push_back(norm(almanac.state(time).position - state->position));
      }
    }
    ASSERT_GT(errors_m.size(), 48U);
    EXPECT_LT(std::ranges::max(errors_m), 10e3) << system_name(system);
  }
}

}  // namespace
}  // namespace perigee::nav::on_air
