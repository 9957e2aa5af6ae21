#include <gmock/gmock.h>

#include <algorithm>

#include "core/error.hpp"
#include "nav/messages/accuracy.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/lnav_parity.hpp"
#include "tests/nav/support/sky.hpp"

namespace perigee::nav {
namespace {

using namespace std::chrono_literals;
using fixture::noon;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr SatelliteId g07{System::gps, 7};
constexpr SatelliteId e11{System::galileo, 11};

Bits upside_down(Bits bits) {
  for (auto& bit : bits) bit ^= 1;
  return bits;
}

/// A satellite and its decoder.
class Channel {
 public:
  explicit Channel(SatelliteId satellite, GpsTime toe = noon())
      : ephemeris(as_broadcast(fixture::ephemeris(satellite, toe))),
        gps_(satellite.system == System::gps),
        decoder_(make_decoder(gps_ ? MessageId::lnav : MessageId::inav, satellite)) {}

  Decoded send(GpsTime start) {
    // As wrong as a reference may be.
    return decoder_->decode(frame(start), start + Seconds{500.0 * seconds_per_week});
  }

  /// Sends whole frames for a while, and gives all that they told.
  BroadcastStore listen(GpsTime from, Seconds duration) {
    BroadcastStore store;
    for (GpsTime start = from; start < from + duration; start = start + (gps_ ? 6s : 2s)) {
      const Decoded decoded = send(start);
      if (decoded.time_of_week_s) {
        EXPECT_EQ(*decoded.time_of_week_s, start.seconds_of_week());
      }
      if (decoded.week) {
        EXPECT_EQ(decoded.week->nearest_gps_week(noon()), start.week());
      }
      if (decoded.ephemeris) store.add(*decoded.ephemeris);
      store.add(decoded.parameters);
    }
    return store;
  }

  Ephemeris ephemeris;
  SystemParameters parameters = fixture::parameters();

 private:
  [[nodiscard]] CheckedFrame frame(GpsTime start) const {
    if (gps_) return check_lnav_subframe(encode_lnav_subframe(start, ephemeris, parameters)).value();
    const InavPage page = encode_inav_page(start, ephemeris, parameters);
    return check_inav_page(page.even, page.odd).value();
  }

  bool gps_;
  std::unique_ptr<MessageDecoder> decoder_;
};

class EachMessage : public testing::TestWithParam<SatelliteId> {
 protected:
  const SatelliteId satellite = GetParam();
  const bool gps = satellite.system == System::gps;
  const Seconds frame_length = gps ? 6s : 2s;
  const Seconds first_frame = gps ? 0s : 1s;
};
INSTANTIATE_TEST_SUITE_P(, EachMessage, testing::Values(g07, e11),
                         [](const auto& test) { return to_string(test.param); });

TEST_P(EachMessage, RoundingMovesASatelliteByCentimetres) {
  const Ephemeris exact = fixture::ephemeris(satellite);
  const SatelliteState rounded = as_broadcast(exact).state(noon() + 1h);
  EXPECT_LT(norm(rounded.position - exact.state(noon() + 1h).position), 0.2);
  EXPECT_NEAR(rounded.clock_offset_s, exact.state(noon() + 1h).clock_offset_s, 5e-10);
  EXPECT_EQ(as_broadcast(as_broadcast(exact)), as_broadcast(exact));
}

TEST_P(EachMessage, GivesTheEphemerisInThirtySecondsFromAnyStart) {
  for (Seconds start = first_frame; start < 30s; start += frame_length) {
    Channel channel(satellite);
    const BroadcastStore heard = channel.listen(noon() + start, 30s);
    ASSERT_EQ(heard.ephemerides(satellite).size(), 1U);
    fixture::expect_same_ephemeris(heard.ephemerides(satellite).front(), channel.ephemeris);
  }
}

TEST_P(EachMessage, ResolvesTimesAcrossTheEndOfAWeekAndOfAnEra) {
  const GpsTime rollover = GpsTime::from_week(2048, 0);
  for (const Seconds toe : {-2h, 0h, 2h}) {
    for (const Seconds start : {-60s, -18s, 0s}) {
      Channel channel(satellite, rollover + toe);
      const BroadcastStore heard = channel.listen(rollover + start + first_frame, 30s);
      ASSERT_EQ(heard.ephemerides(satellite).size(), 1U);
      fixture::expect_same_ephemeris(heard.ephemerides(satellite).front(), channel.ephemeris);
    }
  }
}

TEST_P(EachMessage, NeverMixesTwoIssues) {
  for (Seconds change = first_frame + frame_length; change < 30s; change += frame_length) {
    Channel channel(satellite);
    channel.listen(noon() + first_frame, change - first_frame);
    channel.ephemeris = as_broadcast(fixture::ephemeris({satellite.system, 20}, noon() + 2h));
    channel.ephemeris.satellite = satellite;
    const BroadcastStore heard = channel.listen(noon() + change, 30s);
    fixture::expect_same_ephemeris(heard.ephemerides(satellite).back(), channel.ephemeris);
    for (const Ephemeris& each : heard.ephemerides(satellite)) {
      EXPECT_EQ(each.state(noon()).position,
                as_broadcast(fixture::ephemeris({satellite.system, each.issue - 40}, each.toe)).state(noon()).position);
    }
  }
}

TEST_P(EachMessage, ForgetsPartsWhoseIssueNumberHasComeRound) {
  for (Seconds start = first_frame; start < 30s; start += frame_length) {
    Channel channel(satellite);
    channel.listen(noon() + first_frame, 30s);
    const int issue = channel.ephemeris.issue;
    channel.ephemeris = as_broadcast(fixture::ephemeris({satellite.system, 20}, noon() + 22h));
    channel.ephemeris.satellite = satellite;
    channel.ephemeris.issue = issue;
    channel.ephemeris.node_rate_radps = 0;
    channel.ephemeris = as_broadcast(channel.ephemeris);
    const BroadcastStore heard = channel.listen(noon() + 22h + start, 60s);
    ASSERT_EQ(heard.ephemerides(satellite).size(), 1U);
    fixture::expect_same_ephemeris(heard.ephemerides(satellite).front(), channel.ephemeris);
  }
}

TEST_P(EachMessage, CarriesItsSystemParameters) {
  SystemParameters expected = fixture::parameters();
  if (gps) {
    expected.nequick.reset();
    expected.galileo_minus_utc = expected.galileo_minus_gps = std::nullopt;
  } else {
    expected.klobuchar.reset();
    expected.gps_minus_utc.reset();
  }
  EXPECT_EQ(Channel(satellite).listen(noon() + first_frame, 750s).parameters(), expected);
}

TEST_P(EachMessage, RefusesAValueThatDoesNotFit) {
  const auto refusal = [&](auto spoil) {
    Ephemeris ephemeris = fixture::ephemeris(satellite);
    spoil(ephemeris);
    return [ephemeris] { return as_broadcast(ephemeris); };
  };
  EXPECT_THAT(refusal([](Ephemeris& e) { e.crs_m = 1024; }), ThrowsMessage<DataError>(HasSubstr("Crs is 1024")));
  EXPECT_THAT(refusal([](Ephemeris& e) { e.eccentricity = -0.01; }), ThrowsMessage<DataError>(HasSubstr("e is -0.01")));
  EXPECT_THAT(refusal([](Ephemeris& e) { e.af1 = NAN; }), ThrowsMessage<DataError>(HasSubstr(to_string(satellite))));
  EXPECT_THAT(refusal([](Ephemeris& e) { e.toe = e.toe + 1s; }), ThrowsMessage<DataError>(HasSubstr("multiple")));
  EXPECT_EQ(refusal([](Ephemeris& e) { e.crs_m = -1024; })().crs_m, -1024);
}

TEST(Lnav, SynchronisesOnlyAtSubframesInEitherPolarity) {
  Bits stream;
  for (Seconds start = 0s; start < 750s; start += 6s) {
    const Bits subframe = encode_lnav_subframe(noon() + start, fixture::ephemeris(g07), fixture::parameters());
    stream.insert(stream.end(), subframe.begin(), subframe.end());
  }
  const Bits inverted = upside_down(stream);
  for (std::size_t i = 0; i + lnav_subframe_bits <= stream.size(); ++i) {
    const auto upright = check_lnav_subframe(BitView(stream).subspan(i, lnav_subframe_bits));
    const auto flipped = check_lnav_subframe(BitView(inverted).subspan(i, lnav_subframe_bits));
    ASSERT_EQ(upright.has_value(), i % lnav_subframe_bits == 0);
    ASSERT_EQ(flipped.has_value(), upright.has_value());
    if (!upright || !flipped) continue;
    EXPECT_TRUE(flipped->inverted && !upright->inverted);
    EXPECT_EQ(flipped->bits, upright->bits);
  }
}

TEST(Lnav, RejectsAnyWrongBitAndAnyChangeOfPolarity) {
  const Bits sent = encode_lnav_subframe(noon(), fixture::ephemeris(g07), {});
  for (std::size_t i = 1; i < sent.size(); ++i) {
    Bits received = sent;
    received[i] ^= 1;
    EXPECT_FALSE(check_lnav_subframe(received)) << i;
    for (std::size_t later = i + 1; later < sent.size(); ++later) received[later] ^= 1;
    EXPECT_FALSE(check_lnav_subframe(received)) << i;
  }
}

TEST(Lnav, RejectsAnImpossibleTimeOrSubframeId) {
  const Bits plain = check_lnav_subframe(encode_lnav_subframe(noon(), fixture::ephemeris(g07), {})).value().bits;
  const auto passes_with = [&](const Field& field, int value) {
    Bits changed = plain;
    field.write(changed, value);
    return check_lnav_subframe(add_lnav_parity(changed)).has_value();
  };
  EXPECT_TRUE(passes_with({"TOW", {31, 17}}, 100'796));
  EXPECT_FALSE(passes_with({"TOW", {31, 17}}, 100'801));
  for (const int id : {0, 2, 6}) EXPECT_FALSE(passes_with({"ID", {50, 3}}, id));
}

TEST(Lnav, HoldsUtcBackUntilTheWeekIsKnown) {
  Channel channel(g07);
  const GpsTime page_18 = GpsTime::from_week(2111, 750 * 500 + 528);
  const Decoded page = channel.send(page_18);
  EXPECT_EQ(page.parameters, SystemParameters{.klobuchar = channel.parameters.klobuchar});
  EXPECT_EQ(channel.send(page_18 + 12s).parameters.gps_minus_utc, channel.parameters.gps_minus_utc);
}

TEST(Inav, ChecksEitherPolarityAndRejectsWrongBitsAndSwappedParts) {
  const InavPage page = encode_inav_page(noon() + 1s, fixture::ephemeris(e11), {});
  const CheckedFrame flipped = check_inav_page(upside_down(page.even), upside_down(page.odd)).value();
  EXPECT_TRUE(flipped.inverted);
  EXPECT_EQ(flipped.bits, check_inav_page(page.even, page.odd).value().bits);
  EXPECT_FALSE(check_inav_page(page.odd, page.even));
  EXPECT_FALSE(check_inav_page(Bits(inav_part_bits), Bits(inav_part_bits)));
  for (std::size_t i = 0; i < 220; ++i) {
    InavPage received = page;
    (i < inav_part_bits ? received.even[i] : received.odd[i - inav_part_bits]) ^= 1;
    EXPECT_FALSE(check_inav_page(received.even, received.odd)) << i;
  }
}

TEST(Inav, FollowsHealthAndGroupDelayUnderOneIssue) {
  Channel channel(e11);
  channel.listen(noon() + 1s, 30s);
  channel.ephemeris.health = 0b110'000'001;
  channel.ephemeris.bgd_e5b_s = 0;
  fixture::expect_same_ephemeris(channel.send(noon() + 55s).ephemeris.value(), channel.ephemeris);
}

TEST(Inav, NoticesAnotherSatellitesMessage) {
  Channel channel(e11);
  channel.ephemeris.satellite.number = 12;
  EXPECT_TRUE(channel.send(noon() + 3s).wrong_satellite);
  EXPECT_TRUE(channel.listen(noon() + 5s, 90s).empty());
}

TEST(Inav, SaysWhenThereIsNoGgto) {
  Channel channel(e11);
  channel.parameters = {};
  const SystemParameters heard = channel.listen(noon() + 1s, 60s).parameters();
  EXPECT_FALSE(heard.galileo_minus_gps);
  EXPECT_EQ(heard.leap_seconds.value().current_s, 18);
}

TEST(Accuracy, IndicesRoundTrip) {
  for (int index = 0; index <= 15; ++index) EXPECT_EQ(ura_index(ura_m(index)), index);
  for (int index = 0; index <= 125; ++index) EXPECT_EQ(sisa_index(sisa_m(index)), index);
  EXPECT_EQ(sisa_m(107), 3.12);
  EXPECT_EQ(sisa_index(sisa_m(255)), 255);
  EXPECT_EQ(ura_index(2.4), 0);
}

}  // namespace
}  // namespace perigee::nav
