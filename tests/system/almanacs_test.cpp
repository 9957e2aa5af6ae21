#include <gtest/gtest.h>

#include <algorithm>

#include "nav/products/almanac_making.hpp"
#include "tests/system/symbol_link.hpp"

namespace perigee::test {
namespace {

using namespace std::chrono_literals;

/// Just before a week ends. The pages start anew with the next, so a round is heard in that.
const GpsTime evening = GpsTime::from_calendar({2020, 6, 27, 23, 50});

struct Round {
  SignalId signal;
  int prn;
  int satellites;
  /// From any start, with the frames that tell the date.
  int duration_s;
  /// The steps of the fields allow this much for half a day.
  double limit_m;
  bool tells_health = true;
};

void PrintTo(const Round& round, std::ostream* out) { PrintTo(sender_of(round.signal, round.prn), out); }

using enum SignalId;
constexpr Round rounds[]{
    {gps_l1ca, 4, 32, 790, 1e3},   {qzs_l1ca, 194, 7, 250, 1e3, false}, {gps_l5, 4, 32, 1600, 15e3},
    {qzs_l2c, 194, 7, 780, 15e3},  {gps_l1c, 4, 32, 1200, 15e3},        {qzs_l1c, 194, 7, 300, 15e3},
    {gal_e1, 4, 36, 810, 10e3},    {gal_e5b, 4, 36, 810, 10e3},         {gal_e5a, 4, 36, 1350, 10e3},
    {glo_l1of, -4, 24, 200, 5e3},  {bds_b1i, 11, 63, 2200, 1e3, false}, {bds_b1i, 3, 63, 1450, 1e3, false},
    {bds_b1c, 11, 63, 2320, 15e3}, {bds_b2a, 11, 63, 780, 15e3},        {navic_l5, 4, 7, 780, 1e3, false}};

class Almanacs : public testing::TestWithParam<Round> {
 protected:
  Almanacs() {
    for (int number = 1; number <= round.satellites; ++number) add_orbit(on_air, {system, number}, evening, evening);
  }

  [[nodiscard]] std::map<SatelliteId, nav::Almanac> hear() const {
    return store_of(listen(sender, on_air, {evening + 15min, static_cast<double>(round.duration_s)})).almanacs();
  }

  void expect_alike(const nav::Almanac& heard, const nav::Almanac& sent) const {
    SCOPED_TRACE(to_string(sent.satellite));
    for (const GpsTime time : {evening, evening + 3h, evening + 12h})
      EXPECT_LT(norm(heard.state(time).position - sent.state(time).position), round.limit_m);
    EXPECT_NEAR(heard.state(evening).clock_offset_s, sent.state(evening).clock_offset_s, 3e-6);
    EXPECT_EQ(heard.healthy, round.tells_health ? sent.healthy : std::nullopt);
    EXPECT_EQ(heard.glonass_channel, sent.glonass_channel);
  }

  const Round& round = GetParam();
  const Sender sender = sender_of(round.signal, round.prn);
  const System system = sender.satellite.system;
  nav::BroadcastStore on_air;
};
INSTANTIATE_TEST_SUITE_P(, Almanacs, testing::ValuesIn(rounds), testing::PrintToStringParamName());

TEST_P(Almanacs, OfAllSatellitesComeInOneRoundFromTheStoreOrElseFromEphemerides) {
  nav::Almanac given = nav::almanacs_of(on_air, system).at(1);
  given.healthy = false;
  given.mean_anomaly_rad /= 2;
  on_air.add(nav::referred_to(given, evening - 30h));
  nav::Almanac eccentric = nav::almanacs_of(on_air, system).at(4);
  eccentric.eccentricity = 0.16;
  on_air.add(eccentric);

  const auto heard = hear();
  EXPECT_EQ(std::ssize(heard), round.satellites - 1);
  EXPECT_FALSE(heard.contains(eccentric.satellite));
  for (const nav::Almanac& sent : nav::almanacs_of(on_air, system)) {
    if (!heard.contains(sent.satellite)) continue;
    expect_alike(heard.at(sent.satellite), sent.satellite == given.satellite ? given : sent);
    if (sent.satellite == given.satellite) continue;
    const nav::SatelliteState exact = on_air.state(sent.satellite, evening + 10min).value();
    const bool fitted = system == System::glonass || nav::is_beidou_geo(sent.satellite);
    EXPECT_LT(norm(sent.state(evening + 10min).position - exact.position), fitted ? 10e3 : 2e3);
  }
}

}  // namespace
}  // namespace perigee::test
