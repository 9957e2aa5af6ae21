#include "dsp/sample_format.hpp"

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <random>

#include "dsp/sample_packing.hpp"

namespace perigee::dsp {
namespace {

using Bytes = std::vector<std::uint8_t>;
using Samples = std::vector<std::complex<float>>;

SampleFormat named(const std::string& name) { return parse_sample_format(name).value_or(SampleFormat{.bits = 0}); }

Samples unpack(const SampleFormat& format, const Bytes& bytes) {
  Samples samples(8 * bytes.size() / format.sample_bits());
  Unpacker(format).unpack(bytes, samples);
  return samples;
}

Bytes pack(const SampleFormat& format, const Samples& samples) {
  Bytes bytes(samples.size() * format.sample_bits() / 8);
  Packer(format).pack(samples, bytes);
  return bytes;
}

TEST(SampleEncoding, ThreeBitLevelsAreTheStandards) {
  using enum Encoding;
  // MS and MSA follow the standard's definition; its table repeats the two-bit one by mistake.
  const std::vector<std::pair<Encoding, std::vector<double>>> table{
      {ob, {-4, -3, -2, -1, 0, 1, 2, 3}},  {oba, {-7, -5, -3, -1, 1, 3, 5, 7}}, {sm, {0, 1, 2, 3, 0, -1, -2, -3}},
      {sma, {1, 3, 5, 7, -1, -3, -5, -7}}, {ms, {0, 0, 1, -1, 2, -2, 3, -3}},   {msa, {1, -1, 3, -3, 5, -5, 7, -7}},
      {tc, {0, 1, 2, 3, -4, -3, -2, -1}},  {tca, {1, 3, 5, 7, -7, -5, -3, -1}}, {og, {-4, -3, -1, -2, 3, 2, 0, 1}},
      {oga, {-7, -5, -1, -3, 7, 5, 1, 3}}};
  for (const auto& [encoding, levels] : table) {
    SCOPED_TRACE(encoding_name(encoding));
    EXPECT_EQ(parse_encoding(encoding_name(encoding)), encoding);
    EXPECT_EQ(levels_of(encoding, 3).lowest, std::ranges::min(levels));
    EXPECT_EQ(levels_of(encoding, 3).highest, std::ranges::max(levels));
    for (int code = 0; code < 8; ++code) {
      EXPECT_EQ(level_of_code(encoding, 3, code), levels[code]);
      EXPECT_EQ(levels[code_of_level(encoding, 3, static_cast<int>(levels[code]))], levels[code]);
    }
  }
}

TEST(SampleFormat, KnownBytesGiveKnownSamples) {
  EXPECT_EQ(unpack(named("ci1"), {0b00'01'10'11}), (Samples{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}}));
  EXPECT_EQ(unpack(named("ri2"), {0b00'01'10'11}), (Samples{1, 3, -3, -1}));
  EXPECT_EQ(unpack({true, 2, Encoding::tc, false, true}, {0b00'01'10'11}), (Samples{-1, -2, 1, 0}));
  EXPECT_EQ(unpack(named("ci4"), {0x78}), (Samples{{15, -15}}));
  EXPECT_EQ(unpack(named("ci8"), {0x7f, 0x80}), (Samples{{127, -128}}));
  EXPECT_EQ(unpack(named("cu8"), {0xff, 0x00}), (Samples{{127, -128}}));
  EXPECT_EQ(unpack(named("ci16_le"), {0x02, 0x01, 0xfe, 0xff}), (Samples{{258, -2}}));
  EXPECT_EQ(unpack(named("cu16_be"), {0x81, 0x02, 0x7f, 0xfe}), (Samples{{258, -2}}));
  EXPECT_EQ(unpack(named("ri32_be"), {0xff, 0xff, 0xff, 0x00}), (Samples{-256}));
  EXPECT_EQ(unpack(named("rf32_le"), {0, 0, 0xc0, 0xbf}), (Samples{-1.5}));
  EXPECT_EQ(unpack(named("rf64_be"), {0x3f, 0xf8, 0, 0, 0, 0, 0, 0}), (Samples{1.5}));
}

TEST(SampleFormat, EveryFormatReadsBackWhatItPacked) {
  std::mt19937 random(1);
  for (const std::string number : {"i1", "i2", "i4", "i8", "u8", "i16_le", "i16_be", "u16_le", "u16_be", "i32_le",
                                   "i32_be", "u32_le", "u32_be", "f32_le", "f32_be", "f64_le", "f64_be"}) {
    for (const std::string& name : {"r" + number, "c" + number}) {
      const SampleFormat format = named(name);
      ASSERT_EQ(to_string(format), name);
      const auto level = [&] {
        const int bits = std::min(format.bits, 20);
        return static_cast<float>(
            level_of_code(bits < 8 ? format.encoding : Encoding::tc, bits, random() % (1U << bits)));
      };
      Samples samples(200);  // whole vectors and a rest
      for (auto& sample : samples) sample = {level(), format.is_real ? 0 : level()};
      EXPECT_EQ(unpack(format, pack(format, samples)), samples) << name;
    }
  }
}

TEST(SampleFormat, EveryNarrowEncodingReadsBackOnEveryInstructionSet) {
  std::mt19937 random(1);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    for (const Encoding encoding : {Encoding::sign, Encoding::ob, Encoding::sma, Encoding::tc, Encoding::oga}) {
      for (const int bits : {1, 2, 4, 8}) {
        for (const int variant : {0, 1, 2, 3}) {
          if (!encoding_fits(encoding, bits)) continue;
          const SampleFormat format{variant % 2 == 1, bits, encoding, false, variant >= 2};
          const auto level = [&] { return static_cast<float>(level_of_code(encoding, bits, random() % (1U << bits))); };
          Samples samples(2088);  // whole runs and a rest
          for (auto& sample : samples) sample = {level(), format.is_real ? 0 : level()};
          EXPECT_TRUE(unpack(format, pack(format, samples)) == samples) << to_string(format) << ' ' << target;
        }
      }
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(SampleFormat, PackingRoundsAndSaturates) {
  const auto quantised = [](const char* name, const Samples& in) { return unpack(named(name), pack(named(name), in)); };
  EXPECT_EQ(quantised("ci2", {{0.01F, -0.01F}, {1.99F, -2.01F}}), (Samples{{1, -1}, {1, -3}}));
  EXPECT_EQ(quantised("ci8", {{0.49F, -0.51F}, {1e9F, -1e9F}}), (Samples{{0, -1}, {127, -128}}));
  EXPECT_EQ(quantised("cu16_le", {{2.6F, -1e9F}}), (Samples{{3, -32768}}));
}

TEST(SampleFormat, AWrongNameGetsASuggestion) {
  for (const auto* name : {"", "ci3", "ci16", "cu4", "cf8", "iq"}) EXPECT_FALSE(parse_sample_format(name)) << name;
  EXPECT_EQ(sample_format_advice("cs16"), "did you mean ci16_le?");
  EXPECT_EQ(sample_format_advice("sc8"), "did you mean ci8?");
}

}  // namespace
}  // namespace perigee::dsp
