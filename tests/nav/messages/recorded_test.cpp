#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "nav/formats/rinex_navigation.hpp"
#include "nav/messages/crc24q.hpp"
#include "nav/messages/inav.hpp"
#include "nav/messages/lnav.hpp"
#include "nav/messages/lnav_parity.hpp"
#include "tests/nav/support/recordings.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using fixture::RecordedFrame;

/// Within nine years of every recording.
const GpsTime reference = GpsTime::from_week(2300, 0);

std::pair<Bits, Bits> fec_vector(std::string_view name) {
  for (const auto& row : test::read_csv(test::data_file("icd/fec_vectors.csv"))) {
    if (row.at("name") == name) return {bits_from_text(row.at("input")), bits_from_text(row.at("output"))};
  }
  throw std::runtime_error("no such vector");
}

TEST(RecordedBits, ParityAndCrcMatchTheVectors) {
  SKIP_WITHOUT_DATA();
  const auto [data, sent] = fec_vector("lnav_subframe");
  Bits plain(lnav_subframe_bits);
  for (std::size_t i = 0; i < data.size(); ++i) plain[i / 24 * 30 + i % 24] = data[i];
  EXPECT_EQ(add_lnav_parity(plain), sent);

  const auto [message, with_crc] = fec_vector("crc24q");
  EXPECT_EQ(crc24q(message), (Field{"CRC", {277, 24}}.raw(with_crc)));
  EXPECT_EQ(crc24q(with_crc), 0U);
}

std::optional<CheckedFrame> check(const RecordedFrame& frame) {
  const BitView bits = frame.bits;
  if (frame.satellite.system == System::gps) return check_lnav_subframe(bits);
  return check_inav_page(bits.first(inav_part_bits), bits.last(inav_part_bits));
}

/// Ranges of bits, counted from 1 and inclusive.
using Ranges = std::vector<std::pair<int, int>>;

void expect_same_bits(const Bits& ours, const Bits& theirs, const Ranges& ranges) {
  for (const auto& [first, last] : ranges) {
    EXPECT_TRUE(std::equal(ours.begin() + first - 1, ours.begin() + last, theirs.begin() + first - 1))
        << "from " << first;
  }
}

/// Decodes a log, and encodes each ephemeris again to compare it with the frame that gave it.
class Playback {
 public:
  explicit Playback(const std::vector<RecordedFrame>& frames) {
    for (const RecordedFrame& frame : frames) {
      const auto checked = check(frame);
      ++(checked ? passed : failed)[frame.satellite.system];
      if (checked) decode(frame, *checked);
    }
    std::cout << passed[System::gps] << " LNAV and " << passed[System::galileo] << " I/NAV frames pass, "
              << failed[System::gps] << " and " << failed[System::galileo] << " fail; " << ephemerides
              << " ephemerides; " << encoded_again << " frames encoded again\n";
  }

  /// Each decoded ephemeris must be in the file. Gives the number of the file's that were not decoded.
  [[nodiscard]] int compare_with(const BroadcastStore& truth) const {
    int missed = 0;
    for (const SatelliteId satellite : store.satellites()) {
      for (const Ephemeris& ours : store.ephemerides(satellite)) {
        const Ephemeris* theirs = same_issue(truth, ours);
        EXPECT_NE(theirs, nullptr) << to_string(satellite) << " issue " << ours.issue;
        if (theirs != nullptr) fixture::expect_same_ephemeris(ours, *theirs);
      }
    }
    for (const SatelliteId satellite : truth.satellites()) {
      if (satellite.system != System::gps && satellite.system != System::galileo) continue;
      for (const Ephemeris& theirs : truth.ephemerides(satellite))
        missed += same_issue(store, theirs) == nullptr ? 1 : 0;
    }
    return missed;
  }

  BroadcastStore store;
  std::map<System, int> passed;
  std::map<System, int> failed;
  int ephemerides = 0;
  int encoded_again = 0;

 private:
  static const Ephemeris* same_issue(const BroadcastStore& in, const Ephemeris& wanted) {
    for (const Ephemeris& each : in.ephemerides(wanted.satellite)) {
      if (each.kind == wanted.kind && each.issue == wanted.issue && each.toe == wanted.toe) return &each;
    }
    return nullptr;
  }

  void decode(const RecordedFrame& frame, const CheckedFrame& checked) {
    const bool gps = frame.satellite.system == System::gps;
    auto& decoder = decoders_[frame.satellite];
    if (!decoder) decoder = make_decoder(gps ? MessageId::lnav : MessageId::inav, frame.satellite);
    const Decoded decoded = decoder->decode(checked, reference);
    EXPECT_FALSE(decoded.wrong_satellite);
    if (decoded.time_of_week_s && frame.time_of_week_s) {
      EXPECT_EQ(decoded.time_of_week_s, frame.time_of_week_s);
    }
    store.add(decoded.parameters);
    if (!decoded.ephemeris) return;
    ephemerides += store.add(*decoded.ephemeris) ? 1 : 0;
    ++encoded_again;
    if (gps) {
      encode_lnav_again(*decoded.ephemeris, checked.bits);
    } else {
      encode_inav_again(*decoded.ephemeris, decoded.parameters, checked.bits);
    }
  }

  static void encode_lnav_again(const Ephemeris& ephemeris, const Bits& subframe) {
    // All but the telemetry, the flags of the HOW, reserved bits, AODO and parity.
    static const std::array<Ranges, 3> fields{
        Ranges{{61, 84}, {91, 91}, {197, 204}, {211, 234}, {241, 264}, {271, 292}}, Ranges{{61, 287}},
        Ranges{{61, 300}}};
    const Bits ours = check_lnav_subframe(encode_lnav_subframe(ephemeris.transmitted, ephemeris, {})).value().bits;
    expect_same_bits(ours, subframe, {{1, 8}, {31, 47}, {50, 52}});
    expect_same_bits(ours, subframe, fields.at(Field{"ID", {50, 3}}.integer(subframe) - 1));
  }

  static void encode_inav_again(const Ephemeris& ephemeris, const SystemParameters& parameters, const Bits& word) {
    constexpr std::array second_of_word{21, 1, 23, 3, 25};
    // All but spare bits, and word 5's time.
    constexpr std::array last_bit{126, 126, 128, 126, 73};
    const int index = Field{"type", {1, 6}}.integer(word) - 1;
    const InavPage page = encode_inav_page(reference + Seconds{second_of_word.at(index)}, ephemeris, parameters);
    expect_same_bits(check_inav_page(page.even, page.odd).value().bits, word, {{1, last_bit.at(index)}});
  }

  std::map<SatelliteId, std::unique_ptr<MessageDecoder>> decoders_;
};

BroadcastStore truth(const std::string& name) {
  return read_rinex_navigation(test::data_file("data/navbits/" + name)).store;
}

void expect_same_offset(const std::optional<TimeOffset>& ours, const std::optional<TimeOffset>& theirs) {
  EXPECT_EQ(ours.value().reference, theirs.value().reference);
  EXPECT_NEAR(ours.value().a0_s, theirs.value().a0_s, 1e-18);
  EXPECT_NEAR(ours.value().a1, theirs.value().a1, 1e-23);
}

TEST(RecordedBits, F9LogGivesTheEphemeridesOfConvbin) {
  SKIP_WITHOUT_DATA();
  Playback playback(fixture::ubx_frames("f9_20211122.ubx"));
  const BroadcastStore expected = truth("f9_20211122.nav");
  EXPECT_EQ(playback.passed, (std::map<System, int>{{System::gps, 572}, {System::galileo, 3072}}));
  EXPECT_EQ(playback.failed[System::gps], 1);
  EXPECT_EQ(playback.compare_with(expected), 0);
  expect_same_offset(playback.store.parameters().galileo_minus_utc, expected.parameters().galileo_minus_utc);
}

TEST(RecordedBits, L1L5LogGivesTheEphemeridesAndParametersOfConvbin) {
  SKIP_WITHOUT_DATA();
  const Playback playback(fixture::ubx_frames("l1l5_20240202.ubx"));
  const BroadcastStore expected = truth("l1l5_20240202.nav");
  EXPECT_EQ(playback.passed, (std::map<System, int>{{System::gps, 1419}, {System::galileo, 2626}}));
  EXPECT_EQ(playback.compare_with(expected), 0);

  const SystemParameters& ours = playback.store.parameters();
  const SystemParameters& theirs = expected.parameters();
  expect_same_offset(ours.gps_minus_utc, theirs.gps_minus_utc);
  expect_same_offset(ours.galileo_minus_utc, theirs.galileo_minus_utc);
  using K = Klobuchar;
  for (const auto term : {&K::alpha0, &K::alpha1, &K::alpha2, &K::alpha3, &K::beta0, &K::beta1, &K::beta2, &K::beta3}) {
    EXPECT_NEAR(ours.klobuchar.value().*term / theirs.klobuchar.value().*term, 1, 5e-4);  // four digits
  }
  for (const auto term : {&NeQuick::ai0, &NeQuick::ai1, &NeQuick::ai2}) {
    EXPECT_NEAR(ours.nequick.value().*term / theirs.nequick.value().*term, 1, 5e-4);
  }
  EXPECT_EQ(ours.leap_seconds.value().current_s, 18);
  EXPECT_LT(std::abs(ours.galileo_minus_gps.value().a0_s), 20e-9);
  EXPECT_LT(std::chrono::abs(ours.galileo_minus_gps.value().reference - ours.galileo_minus_utc.value().reference),
            std::chrono::days{2});
}

TEST(RecordedBits, X20LogPassesItsChecks) {
  SKIP_WITHOUT_DATA();
  const Playback playback(fixture::ubx_frames("x20p_20260307.ubx"));
  EXPECT_EQ(playback.passed, (std::map<System, int>{{System::gps, 34}, {System::galileo, 67}}));
  EXPECT_GT(playback.ephemerides, 0);
}

TEST(RecordedBits, TextLogsGiveTheEphemeridesOfCssrlib) {
  SKIP_WITHOUT_DATA();
  auto frames = fixture::text_log_frames("233h_gpslnav.txt", System::gps);
  std::ranges::move(fixture::text_log_frames("233h_galinav.txt", System::galileo), std::back_inserter(frames));
  const Playback playback(frames);
  EXPECT_EQ(playback.passed, (std::map<System, int>{{System::gps, 447}, {System::galileo, 3000}}));
  EXPECT_GE(playback.ephemerides, 15);
  // The file has G28's two L2 flags swapped: bits 71, 72 and 91 of its subframes are 0, 1 and 0.
  BroadcastStore expected = truth("233h_rnx.nav");
  Ephemeris g28 = *std::ranges::find(expected.ephemerides({System::gps, 28}), EphemerisKind::lnav, &Ephemeris::kind);
  std::swap(g28.l2_codes, g28.l2p_data_off);
  g28.transmitted = GpsTime{};  // ahead of the faulty record
  expected.add(g28);
  EXPECT_GT(playback.compare_with(expected), 0);  // the file goes on for an hour
}

TEST(RecordedBits, OsnmaVectorPassesAndHasOurWordOrderAndSyncPatterns) {
  SKIP_WITHOUT_DATA();
  const auto frames = fixture::osnma_frames();
  const Playback playback(frames);
  EXPECT_EQ(playback.passed.at(System::galileo), 46'800);

  constexpr Field type{"type", {3, 6}};
  for (const RecordedFrame& frame : std::span(frames).first(60)) {
    const GpsTime start = GpsTime::from_week(2275, frame.time_of_week_s.value());
    const InavPage ours = encode_inav_page(start, fixture::ephemeris(frame.satellite), {});
    EXPECT_EQ(type.integer(ours.even), type.integer(frame.bits) <= 10 ? type.integer(frame.bits) : 0);
    EXPECT_TRUE(std::ranges::equal(BitView(ours.odd).last(8), BitView(frame.bits).last(8)));
  }
}

TEST(RecordedBits, PromptCorrelatorHoldsTwoSubframes) {
  SKIP_WITHOUT_DATA();
  constexpr int first_row = 19;
  std::istringstream log(test::read_file(test::data_file("data/navbits/g12_prompt_1ms.txt")));
  Bits bits;
  double sum = 0;
  int row = 0;
  for (double in_phase = 0, skipped = 0; log >> row >> in_phase >> skipped >> skipped;) {
    if (row >= first_row) sum += in_phase;
    if (row >= first_row && (row + 1) % 20 == first_row) bits.push_back(std::exchange(sum, 0) < 0);
  }
  const auto decoder = make_decoder(MessageId::lnav, {System::gps, 12});
  std::map<int, int> time_by_row;
  for (int i = 0; i + lnav_subframe_bits <= std::ssize(bits); ++i) {
    const auto frame = check_lnav_subframe(BitView(bits).subspan(i, lnav_subframe_bits));
    if (frame) time_by_row[first_row + 20 * i] = decoder->decode(*frame, reference).time_of_week_s.value();
  }
  EXPECT_EQ(time_by_row, (std::map<int, int>{{1859, 41'544}, {7859, 41'550}}));
}

}  // namespace
}  // namespace perigee::nav
