#include "sdr/channels/frame_sync.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <sstream>

#include "dsp/fec/beidou_subframe.hpp"
#include "nav/messages/d1_d2.hpp"
#include "nav/messages/glonass.hpp"
#include "nav/messages/glonass_line_code.hpp"
#include "tests/support/files.hpp"

namespace perigee::sdr {
namespace {

const GpsTime reference = GpsTime::from_week(2300, 0);

/// Gives symbols to a `FrameSync` and keeps the frames.
class Feed {
 public:
  explicit Feed(const dsp::Signal& signal) : signal_(&signal), sync_(signal) {}
  explicit Feed(SignalId id, int prn = 20) : Feed(dsp::signal_of(id, prn)) {}

  void add(float value, bool ends_pattern = false) {
    period += signal_->periods_per_symbol;
    if (auto frame = sync_.add({period, value, arc, ends_pattern})) frames.push_back(std::move(*frame));
  }
  /// With noise. The pilot's secondary code ends with the last.
  void add(const Bits& symbols, float amplitude) {
    for (std::size_t i = 0; i < symbols.size(); ++i)
      add(amplitude * static_cast<float>(sign_of_bit(symbols[i])) + noise(), i + 1 == symbols.size());
  }
  float noise() { return normal_(random_); }

  std::int64_t period = 0;
  int arc = 1;
  std::vector<Frame> frames;

 private:
  const dsp::Signal* signal_;
  FrameSync sync_;
  std::mt19937 random_{5};
  std::normal_distribution<float> normal_;
};

/// One row for each.
std::vector<const dsp::Signal*> every_message() {
  std::vector<const dsp::Signal*> rows{&dsp::signal_of(SignalId::bds_b1i, 3)};
  for (const dsp::Signal& row : dsp::signal_table()) {
    if (std::ranges::count(rows, row.message, &dsp::Signal::message) == 0) rows.push_back(&row);
  }
  return rows;
}

class Noise : public testing::TestWithParam<const dsp::Signal*> {};
INSTANTIATE_TEST_SUITE_P(, Noise, testing::ValuesIn(every_message()), [](const auto& each) {
  std::string name(each.param->name);
  std::ranges::replace(name, '-', '_');
  return each.param->message == MessageId::d2 ? name + "_d2" : name;
});

TEST_P(Noise, GivesNoFrameInHoursNorDoRandomSignsOrSilence) {
  const dsp::Signal& row = *GetParam();
  // Half an hour where each try is a hopeless 64-ary LDPC decoding.
  const bool costly = row.system == System::beidou && row.message != MessageId::d1 && row.message != MessageId::d2;
  const auto symbols = std::llround((costly ? 1800 : 7200) / row.symbol_s());
  Feed feed(row);
  for (std::int64_t i = 0; i < symbols; ++i) feed.add(feed.noise(), i % 1800 == 0);
  for (std::int64_t i = 0; i < symbols / 20; ++i) feed.add(feed.noise() > 0 ? 1 : -1, i % 1800 == 0);
  for (const float silence : {0.0F, 1.0F, NAN}) {
    for (int i = 1; i <= 1800; ++i) feed.add(silence, i == 1800);
  }
  EXPECT_EQ(feed.frames.size(), 0U);
}

Bits d1_symbols(int index) {
  const GpsTime toe = GpsTime::from_week(2300, 14);
  const nav::Ephemeris e{.satellite = {System::beidou, 20}, .toe = toe, .sqrt_a = 5282.6, .toc = toe};
  return dsp::encode_beidou_subframe(nav::encode_d1_subframe(toe + Seconds{6 * index}, e, {}));
}

TEST(FrameSync, FindsTheNextFrameAfterSymbolsVanishOrTheirCountJumps) {
  Feed feed(SignalId::bds_b1i);
  feed.add(d1_symbols(0), 8);
  Bits cut = d1_symbols(1);
  cut.erase(cut.begin(), cut.begin() + 7);
  feed.add(cut, 8);
  feed.add(d1_symbols(2), 8);
  feed.period += 3;
  feed.add(d1_symbols(3), 8);
  ASSERT_EQ(feed.frames.size(), 3U);
  EXPECT_EQ(feed.frames[1].first_period, 593 * 20);
  EXPECT_EQ(feed.frames[2].first_period, 893 * 20 + 3);
  for (const Frame& frame : feed.frames) EXPECT_FALSE(frame.checked.frames_since_previous);
}

TEST(FrameSync, DropsABeidouSubframeThatMayHoldASlip) {
  Feed feed(SignalId::bds_b1i);
  const Bits symbols = d1_symbols(0);
  feed.add(Bits(symbols.begin(), symbols.begin() + 150), 8);
  feed.arc = 2;
  feed.add(Bits(symbols.begin() + 150, symbols.end()), -8);
  EXPECT_EQ(feed.frames.size(), 0U);
}

TEST(FrameSync, LetsNoWrongFrameThroughWhereTheChecksAreWeak) {
  const GpsTime toe = GpsTime::from_utc({2021, 11, 22, 12});
  const Bits string = nav::encode_glonass_string(toe, {.toe = toe, .position = {1.1e7, -2.6e6, 2.2e7}}, {});
  for (const auto& [id, symbols, least] : {std::tuple{SignalId::glo_l1of, nav::encode_glonass_symbols(string), 1.2F},
                                           {SignalId::bds_b1i, d1_symbols(0), 1.6F}}) {
    Feed feed(dsp::signal_of(id));
    feed.add(symbols, 100);
    constexpr int tries = 2000;
    for (int i = 0; i < tries; ++i) feed.add(symbols, least + 1.5F * static_cast<float>(i) / tries);
    EXPECT_GT(feed.frames.size(), tries / 10U);
    EXPECT_LT(feed.frames.size(), tries * 3 / 4U) << "the weakest must be too weak for this to show anything";
    // BeiDou leaves four reserved bits without any check.
    const auto checked = [](const Frame& frame) {
      return Bits(frame.checked.bits.begin() + 15, frame.checked.bits.end());
    };
    for (const Frame& frame : feed.frames) ASSERT_EQ(checked(frame), checked(feed.frames.front()));
  }
}

TEST(RealSymbols, OfAPromptCorrelatorHoldTwoSubframes) {
  SKIP_WITHOUT_DATA();
  constexpr int first_row = 19;
  std::istringstream log(test::read_file(test::data_file("data/navbits/g12_prompt_1ms.txt")));
  Feed feed(SignalId::gps_l1ca);
  feed.period = first_row;
  float sum = 0;
  int row = 0;
  for (float in_phase = 0, skipped = 0; log >> row >> in_phase >> skipped >> skipped;) {
    if (row >= first_row) sum += in_phase;
    if (row >= first_row && (row + 1) % 20 == first_row) feed.add(std::exchange(sum, 0));
  }
  const auto decoder = nav::make_decoder(MessageId::lnav, {System::gps, 12});
  std::map<std::int64_t, int> time_by_row;
  for (const Frame& frame : feed.frames)
    time_by_row[frame.first_period] = decoder->decode(frame.checked, reference).time_of_week_s.value();
  EXPECT_EQ(time_by_row, (std::map<std::int64_t, int>{{1859, 41'544}, {7859, 41'550}}));
}

/// The log has all 1800 symbols of each frame, with the interleaving undone.
Bits interleaved_again(const Bits& logged) {
  Bits sent(logged.begin(), logged.begin() + 1800);
  for (int i = 0; i < 38 * 46; ++i) sent[52 + i % 46 * 38 + i / 46] = logged[52 + i];
  return sent;
}

TEST(RealSymbols, OfCnav2TellTheTimeOfTheirLogUnlessTheirHeadIsLost) {
  SKIP_WITHOUT_DATA();
  std::istringstream log(test::read_file(test::data_file("data/navbits/233h_qzscnav2.txt")));
  Feed feed(SignalId::qzs_l1c);
  std::size_t count = 0;
  int end_s = 0;
  int prn = 0;
  for (std::string skipped, hex; log >> skipped >> end_s >> prn >> skipped >> skipped >> hex;) {
    const Bits symbols = interleaved_again(bits_from_hex(hex));
    feed.add(symbols, count % 2 == 0 ? 1.6F : -1.6F);
    for (int i = 0; i < 52; ++i) feed.add(feed.noise());
    feed.add(Bits(symbols.begin() + 52, symbols.end()), 3);
    ASSERT_EQ(feed.frames.size(), ++count);
    const auto decoder = nav::make_decoder(MessageId::cnav2, {System::qzss, prn - 192});
    EXPECT_EQ(decoder->decode(feed.frames.back().checked, reference).time_of_week_s, end_s - 18);
  }
  EXPECT_EQ(count, 85U);
}

TEST(RealSymbols, OfB2bPassWithTheirOwnParity) {
  SKIP_WITHOUT_DATA();
  const std::string log = test::read_file(test::data_file("data/navbits/20230819-081730hasbds.sbf"));
  const auto byte = [&](std::size_t at) { return static_cast<std::uint8_t>(log[at]); };
  Feed feed(SignalId::bds_b2b);
  for (std::size_t at = 0; log.compare(at, 2, "$@") == 0; at += byte(at + 6) + 256 * byte(at + 7)) {
    if (byte(at + 4) + 256 * (byte(at + 5) & 0x1F) != 4242) continue;
    Bits symbols = bits_from_hex("EB90");
    for (std::size_t i = 0; i < 984; ++i) symbols.push_back(byte(at + 20 + (i / 8 ^ 3)) >> (7 - i % 8) & 1);
    feed.add(symbols, -2.5);
  }
  EXPECT_EQ(feed.frames.size(), 310U);
}

TEST(OtherEncoders, HaveTheirFramesFound) {
  SKIP_WITHOUT_DATA();
  using enum SignalId;
  std::map<std::string, SignalId> signals{
      {"bcnav1_frame", bds_b1c}, {"bcnav2_frame", bds_b2a}, {"bcnav3_frame", bds_b2b},   {"cnav2_frame", gps_l1c},
      {"cnav_message", gps_l5},  {"fnav_page", gal_e5a},    {"lnav_subframe", gps_l1ca}, {"glonass_string", glo_l1of}};
  for (const test::CsvRow& vector : test::read_csv(test::data_file("icd/fec_vectors.csv"))) {
    const auto signal = signals.extract(vector.at("name"));
    if (!signal) continue;
    Feed feed(dsp::signal_of(signal.mapped()));
    feed.add(bits_from_text(vector.at("output")), -10);
    ASSERT_EQ(feed.frames.size(), 1U) << signal.key();
    EXPECT_TRUE(feed.frames.front().checked.inverted);
    EXPECT_EQ(feed.frames.front().first_period, 0);
  }
  EXPECT_TRUE(signals.empty());
}

}  // namespace
}  // namespace perigee::sdr
