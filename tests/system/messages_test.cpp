#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

#include "core/error.hpp"
#include "nav/formats/e6_pages.hpp"
#include "sdr/dating.hpp"
#include "tests/support/files.hpp"
#include "tests/support/warnings.hpp"
#include "tests/system/symbol_link.hpp"

namespace perigee::test {
namespace {

using namespace std::chrono_literals;

const GpsTime noon = GpsTime::from_calendar({2020, 6, 25, 12});

/// A little above the least that each code needs.
double weak_amplitude(MessageId message) {
  switch (message) {
    case MessageId::lnav: return 4.5;
    case MessageId::glonass: return 3;
    case MessageId::d1:
    case MessageId::d2: return 3.2;
    default: return 1.8;
  }
}

/// The longest that the time and an ephemeris take, from any start.
double longest_wait_s(MessageId message) {
  switch (message) {
    case MessageId::cnav_l2c:
    case MessageId::fnav:
    case MessageId::d2: return 61;
    case MessageId::navic: return 73;
    case MessageId::d1: return 49;
    default: return 37;
  }
}

std::optional<nav::SatelliteState> state_told(const nav::Decoded& decoded, GpsTime time) {
  if (decoded.ephemeris) return decoded.ephemeris->state(time);
  if (decoded.glonass_ephemeris) return decoded.glonass_ephemeris->state(time);
  if (decoded.sbas_ephemeris) return decoded.sbas_ephemeris->state(time);
  return std::nullopt;
}

/// The steps of any message allow this much.
bool are_alike(const nav::SatelliteState& a, const nav::SatelliteState& b) {
  return norm(a.position - b.position) < 1 && std::abs(a.clock_offset_s - b.clock_offset_s) < 1e-9;
}

void expect_right_time(const HeardFrame& heard) {
  EXPECT_EQ(heard.frame.on_whole_second, heard.start.fraction_s() == 0);
  EXPECT_EQ(heard.decoded.time_of_week_s.value_or(-1),
            heard.decoded.time_of_week_s ? heard.start.seconds_of_week() : -1);
  if (heard.decoded.week) {
    EXPECT_EQ(heard.decoded.week->nearest_gps_week(heard.start + std::chrono::weeks{400}), heard.start.week());
  }
}

class EveryMessage : public testing::TestWithParam<Sender> {
 protected:
  /// Its toe is one that LNAV can say and CNAV cannot.
  EveryMessage() { add_orbit(on_air, sender.satellite, noon + 32s, noon); }

  const Sender& sender = GetParam();
  const dsp::Signal& row = *sender.signal;
  const int frame_symbols = sdr::framing_of(row.message).symbols;
  const double frame_s = frame_symbols * row.symbol_s();
  nav::BroadcastStore on_air;
};
INSTANTIATE_TEST_SUITE_P(, EveryMessage, testing::ValuesIn(every_sender()), testing::PrintToStringParamName());

TEST_P(EveryMessage, TellsItsTimeAndEphemerisThroughNoiseFromAnyStartInEitherPolarity) {
  for (unsigned trial = 0; trial < 4; ++trial) {
    const Link link{.start = noon + Seconds{60 + 7.3 * trial + std::floor(trial / 2.0) * row.symbol_s()},
                    .duration_s = longest_wait_s(row.message),
                    .amplitude = weak_amplitude(row.message),
                    .inverted = trial % 2 == 1,
                    .seed = trial};
    const std::vector<HeardFrame> heard = listen(sender, on_air, link);
    EXPECT_GE(std::ssize(heard), std::floor(link.duration_s / frame_s) - 2);
    int times = 0;
    int ephemerides = 0;
    for (const HeardFrame& each : heard) {
      expect_right_time(each);
      EXPECT_EQ(each.frame.checked.inverted, link.inverted);
      EXPECT_EQ(each.frame.arc, 1);
      EXPECT_FALSE(each.decoded.wrong_satellite);
      EXPECT_EQ(each.decoded.sender.value_or(sender.satellite), sender.satellite);
      times += each.decoded.time_of_week_s ? 1 : 0;
      const auto state = state_told(each.decoded, link.start);
      ephemerides += state ? 1 : 0;
      EXPECT_TRUE(!state || are_alike(*state, on_air.state(sender.satellite, link.start).value()));
    }
    EXPECT_EQ(times > 0 && ephemerides > 0, row.message != MessageId::e6) << trial;
  }
}

TEST_P(EveryMessage, GivesEachStrongFrameWithItsLastSymbol) {
  const std::vector<HeardFrame> heard = listen(sender, on_air, {noon + 0.26s, 4 * frame_s});
  ASSERT_GE(heard.size(), 3U);
  for (std::size_t i = 0; i < heard.size(); ++i) {
    EXPECT_NEAR((heard[i].given - heard[i].start).count(), frame_s, 1e-6);
    EXPECT_EQ(heard[i].frame.checked.frames_since_previous, i > 0 ? std::optional(1) : std::nullopt);
  }
}

TEST_P(EveryMessage, HasTheSameSymbolsInAnyOrder) {
  const std::int64_t first = std::llround(1 / row.symbol_s()) * noon.whole_seconds();
  sim::SymbolStream forwards(row, sender.satellite, on_air);
  Bits symbols(4 * frame_symbols);
  for (std::size_t i = 0; i < symbols.size(); ++i) symbols[i] = forwards.at(first + static_cast<int>(i));
  sim::SymbolStream backwards(row, sender.satellite, on_air);
  for (std::size_t i = symbols.size(); i-- > 0;) ASSERT_EQ(backwards.at(first + static_cast<int>(i)), symbols[i]) << i;
}

TEST_P(EveryMessage, ChangesOverWithoutMixingTwoIssues) {
  if (row.message == MessageId::e6) return;
  const GpsTime change = noon + (row.system == System::sbas ? 107s : 887s);
  const GpsTime toe = noon + (row.system == System::sbas ? 256s : 1800s);
  nav::BroadcastStore later;
  add_orbit(later, sender.satellite, toe, change);
  const nav::SatelliteState old_state = on_air.state(sender.satellite, change).value();
  const nav::SatelliteState new_state = later.state(sender.satellite, change).value();
  on_air.add(later);

  std::set<bool> heard_new;
  for (const HeardFrame& each : listen(sender, on_air, {change - 75s, 200})) {
    const auto state = state_told(each.decoded, change);
    if (!state) continue;
    const bool is_new = are_alike(*state, new_state);
    EXPECT_TRUE(is_new ? each.start >= change : are_alike(*state, old_state));
    heard_new.insert(is_new);
  }
  EXPECT_EQ(heard_new.size(), 2U);
}

TEST_P(EveryMessage, ShowsItsPolarityByAPreambleUnlessItHasAPilotOrNone) {
  const std::int64_t per_second = std::llround(1 / row.symbol_s());
  sim::SymbolStream stream(row, sender.satellite, on_air);
  sdr::FrameSync sync(row);
  int told = 0;
  for (std::int64_t i = 1; i <= 2 * frame_symbols; ++i) {
    const int sent = sign_of_bit(stream.at(per_second * noon.whole_seconds() + i - 1));
    (void)sync.add({i * row.periods_per_symbol, static_cast<float>(-sent), 1});
    const auto inverted = sync.inverted_preamble(noon.seconds_of_week() + static_cast<double>(i) * row.symbol_s());
    EXPECT_TRUE(inverted.value_or(true));
    told += inverted ? 1 : 0;
  }
  EXPECT_EQ(told, row.pilot || row.system == System::glonass || row.system == System::sbas ? 0 : 2);
}

TEST(SymbolStream, CarriesGlonassOverALeapSecond) {
  const GpsTime leap = GpsTime::from_utc({2017, 1, 1});
  for (const Sender& sender : {sender_of(SignalId::glo_l1of, -4), sender_of(SignalId::glo_l3oc, 6)}) {
    nav::BroadcastStore on_air;
    add_orbit(on_air, sender.satellite, leap, leap);
    const std::vector<HeardFrame> heard = listen(sender, on_air, {leap - 61s, 121});
    EXPECT_EQ(heard.size(), sender.signal->pilot ? 40U : 60U);
    for (const HeardFrame& each : heard) expect_right_time(each);
    EXPECT_TRUE(heard.back().decoded.time_of_week_s);
  }
}

TEST(SymbolStream, PrefersItsOwnKindAndSaysWhenThereIsNothingToSend) {
  const Sender sender = sender_of(SignalId::gps_l5, 4);
  nav::BroadcastStore on_air;
  EXPECT_THAT(
      [&] {
        return listen(sender, on_air, {noon, 1});
      },
      testing::ThrowsMessage<DataError>(testing::HasSubstr("G04 has no ephemeris")));
  add_orbit(on_air, sender.satellite, noon, noon);
  nav::Ephemeris modern = nav::as_broadcast(on_air.ephemerides(sender.satellite).front(), nav::EphemerisKind::cnav);
  modern.transmitted = noon - 1h;
  modern.af0_s = 0;
  on_air.add(modern);
  EXPECT_EQ(store_of(listen(sender, on_air, {noon, 30})).ephemerides(sender.satellite).front().af0_s, 0);
}

TEST(E6Pages, AreWrittenAsTheyWereSent) {
  const Sender sender = sender_of(SignalId::gal_e6, 11);
  const ScratchFolder folder;
  nav::E6PageWriter writer(folder / "e6.csv");
  for (const HeardFrame& each :
       listen(sender, nav::BroadcastStore(), {.start = noon, .duration_s = 3, .amplitude = 3, .inverted = true}))
    writer.write(each.start, sender.satellite, each.decoded.e6_page.value());
  writer.write(std::nullopt, sender.satellite, nav::encode_e6_page({}));

  const std::vector<CsvRow> rows = read_csv(folder / "e6.csv");
  ASSERT_EQ(rows.size(), 4U);
  const nav::HasPage sent = sim::simulated_has_page(sender.satellite, noon.whole_seconds() + 2);
  Bits padded = nav::encode_e6_page(sent);
  padded.resize(488);
  EXPECT_EQ(rows[2].at("time_gps").substr(0, 19), "2020-06-25T12:00:02");
  EXPECT_EQ(rows[2].at("satellite"), "E11");
  EXPECT_EQ(rows[2].at("page_id"), std::to_string(sent.page_id));
  EXPECT_EQ(bits_from_hex(rows[2].at("page_hex")), padded);
  EXPECT_NE(rows[1].at("page_hex"), rows[2].at("page_hex"));
  EXPECT_EQ(rows[3].at("time_gps") + rows[3].at("page_id"), "");
}

TEST(Era, IsSettledByEveryMessageWithALongWeekNumberOrADate) {
  const GpsTime time = GpsTime::from_calendar({2012, 6, 21, 12});
  for (const auto& [id, prn, name] : {std::tuple{SignalId::bds_b1i, 11, "BeiDou"},
                                      {SignalId::gps_l5, 4, "CNAV"},
                                      {SignalId::glo_l1of, -4, "GLONASS"},
                                      {SignalId::glo_l3oc, 4, "GLONASS"},
                                      {SignalId::gal_e5b, 4, "Galileo"},
                                      {SignalId::navic_l5, 4, "guess"}}) {
    const Sender sender = sender_of(id, prn);
    nav::BroadcastStore on_air;
    add_orbit(on_air, sender.satellite, time, time);
    Warnings warnings;
    sdr::Dating dating(std::nullopt, warnings);
    for (const HeardFrame& each : listen(sender, on_air, {time, 62})) dating.take(each.decoded);
    EXPECT_EQ(to_string(dating.source()), name);
    EXPECT_EQ(dating.reference().week(), time.week() + (id == SignalId::navic_l5 ? 1024 : 0));
  }
}

}  // namespace
}  // namespace perigee::test
