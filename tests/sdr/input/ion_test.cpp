#include <fmt/core.h>

#include "tests/sdr/input/fixture.hpp"

namespace perigee::sdr {
namespace {

using testing::HasSubstr;

template <class Value>
std::string tag(const char* name, const Value& value) {
  return fmt::format("<{0}>{1}</{0}>", name, value);
}

std::string stream(const char* id, int bits, int rate_factor, int packed_bits, const char* format = "IF",
                   const std::string& more = "", const char* encoding = "TC") {
  return fmt::format(R"(<stream id="{}"><band id="L1"/>{}</stream>)", id,
                     tag("quantization", bits) + tag("ratefactor", rate_factor) + tag("packedbits", packed_bits) +
                         tag("format", format) + tag("encoding", encoding) + more);
}

std::string chunk(int word_bytes, int words, const std::string& lump, const std::string& more = "") {
  return tag("chunk", tag("sizeword", word_bytes) + tag("countwords", words) + more + tag("lump", lump));
}

std::string block(const std::string& chunks, int cycles = 0, int header = 0, int footer = 0) {
  return tag("block", tag("cycles", cycles) + tag("sizeheader", header) + tag("sizefooter", footer) + chunks);
}

std::string file(const char* url, const std::string& more = "") {
  return tag("file", tag("url", url) + R"(<lane id="lane"/>)" + more);
}

const std::string one_byte = chunk(1, 1, stream("a", 8, 1, 8));

class Ion : public InputTest {
 public:
  std::filesystem::path write(const std::string& blocks, const std::string& data,
                              const std::string& files = file("a.dat")) {
    folder.write("a.dat", data);
    return folder.write("misleading.txt", fmt::format(R"(
      <?xml version="1.0"?><metadata><system id="s"><freqbase format="kHz">3/3</freqbase></system>
      <band id="L1"><centerfreq format="MHz">1.57542e+003</centerfreq>{}</band>
      <lane id="lane"><system id="s"/>{}</lane>{}</metadata>)",
                                                      band, blocks, files));
  }

  std::string band = tag("translatedfreq", 100);
};

TEST_F(Ion, AllTenFormats) {
  const std::vector<std::pair<const char*, Samples>> cases{
      {"IF", {1, 2}},       {"IFn", {-1, -2}}, {"IQ", {{1, 2}}},   {"IQn", {{1, -2}}}, {"InQ", {{-1, 2}}},
      {"InQn", {{-1, -2}}}, {"QI", {{2, 1}}},  {"QIn", {{-2, 1}}}, {"QnI", {{2, -1}}}, {"QnIn", {{-2, -1}}}};
  for (const auto& [format, samples] : cases) {
    const auto meta =
        write(block(chunk(1, 2, stream("a", 8, static_cast<int>(samples.size()), 16, format))), bytes({1, 2}));
    EXPECT_EQ(read(meta), samples) << format;
  }
}

TEST_F(Ion, WordsEndiannessAndShiftsOrderTheSamples) {
  const auto digits = [&](const std::string& of_chunk, const std::string& of_lump, const std::string& of_stream) {
    const std::string lump = of_lump + stream("a", 4, 2, 8, "IF", of_stream);
    std::string text;
    for (const auto sample : read(write(block(chunk(2, 2, lump, of_chunk)), bytes({0x01, 0x23, 0x45, 0x67})))) {
      text += fmt::format("{}", sample.real());
    }
    return text;
  };
  const std::string right = tag("shift", "Right");
  EXPECT_EQ(digits("", "", ""), "23016745");
  EXPECT_EQ(digits(tag("endian", "Big"), "", ""), "01234567");
  EXPECT_EQ(digits(tag("wordshift", "R"), "", ""), "67452301");
  EXPECT_EQ(digits("", right, ""), "45670123");
  EXPECT_EQ(digits("", "", right), "32107654");
  EXPECT_EQ(digits(tag("wordshift", "Right"), right, right), "10325476");
}

TEST_F(Ion, PaddingAndAlignmentAreSkipped) {
  const auto value = [&](const char* padding, const char* alignment) {
    const std::string lump = stream("a", 3, 1, 5, "IF", tag("alignment", alignment), "OB");
    return read(write(block(chunk(1, 1, lump, tag("padding", padding))), bytes({0b11010001}))).at(0).real() + 4;
  };
  EXPECT_EQ(value("Tail", "Left"), 0b110);
  EXPECT_EQ(value("Tail", "Right"), 0b010);
  EXPECT_EQ(value("Head", "Left"), 0b100);
  EXPECT_EQ(value("Head", "Right"), 0b001);
}

TEST_F(Ion, WideAndFloatingComponentsShareAChunk) {
  const std::string lump = stream("twelve", 12, 1, 24, "IQ") + stream("float", 32, 1, 32, "IF", "", "FP");
  const auto meta = write(block(chunk(1, 7, lump)), bytes({0x12, 0x3f, 0xfe, 0xbf, 0xc0, 0, 0}));
  EXPECT_EQ(read(meta), (Samples{{0x123, -2}}));
  EXPECT_EQ(read(meta, {.stream = "float"}), (Samples{-1.5}));
}

TEST_F(Ion, BlocksOfSeveralKindsAreWalkedFromAnyStart) {
  const std::string blocks = block(one_byte + one_byte, 2, 2, 1) + block(chunk(1, 1, stream("b", 8, 1, 8)), 1, 1);
  const auto meta =
      write(blocks, bytes({99, 99, 99, 0, 1, 2, 3, 99, 99, 50, 99, 99, 4, 5, 6, 7, 99, 99, 51, 99, 99, 8, 9}),
            file("a.dat", tag("offset", 1)));
  const Samples all{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
  for (int start = 0; start < 10; ++start) {
    EXPECT_EQ(read_all(*open(meta, {.start_s = start / 1e3}), 3), Samples(all.begin() + start, all.end()));
  }
  EXPECT_EQ(read(meta, {.stream = "b"}), (Samples{50, 51}));
  EXPECT_EQ(warnings, "");
}

TEST_F(Ion, FilesJoinInsideABlockAndThroughFurtherMetadata) {
  folder.write("b c.dat", bytes({4, 99, 5, 6}));
  folder.write("d.dat", bytes({99, 7}));
  folder.write("d.sdrx", tag("metadata", file("C:\\recordings\\d.dat", tag("next", "e.sdrx"))));
  const auto files = [](int offset) {
    return file("b%20c.dat", tag("offset", offset) + tag("next", "d.sdrx")) + file("a.dat", tag("next", "b c.dat"));
  };
  const std::string first = bytes({99, 1, 2, 99, 3});
  EXPECT_EQ(read(write(block(one_byte, 2, 1), first, files(1))), (Samples{1, 2, 3, 4, 5, 6, 7}));
  EXPECT_THAT(warnings, HasSubstr("e.sdrx, is missing"));
  EXPECT_EQ(read(write(block(one_byte, 2, 1), first, files(2))), (Samples{1, 2, 3}));
  EXPECT_THAT(warnings, HasSubstr("b c.dat: this file is missing or does not join on"));
}

TEST_F(Ion, AnInvertedBandIsTurnedUpright) {
  const std::string blocks = block(chunk(1, 2, stream("a", 8, 1, 16, "IQ")));
  EXPECT_EQ(open(write(blocks, bytes({1, 2})))->info().center_hz, l1_carrier_hz - 100);
  band += tag("inverted", "true");
  const auto source = open(write(blocks, bytes({1, 2})));
  EXPECT_EQ(source->info().center_hz, l1_carrier_hz + 100);
  EXPECT_EQ(read_all(*source), (Samples{{1, -2}}));
}

TEST_F(Ion, FaultsNameTheElementAndTheLine) {
  const auto fault = [&](const std::string& blocks) { return refusal<DataError>(write(blocks, "data")); };
  EXPECT_THAT(fault("<block>"), HasSubstr("misleading.txt:4: this is not valid XML"));
  EXPECT_THAT(fault(block(chunk(1, 1, stream("a", 8, 1, 8, "IQ")))), HasSubstr(":4: <packedbits> is '8'"));
  EXPECT_THAT(fault(block(chunk(1, 1, stream("a", 8, 2, 16)))), HasSubstr("has 8 bits, but its streams need 16"));
  EXPECT_THAT(fault(block(chunk(1, 1, stream("a", 4, 1, 8)))), HasSubstr("no <alignment>"));
  EXPECT_THAT(fault(block(chunk(1, 1, stream("a", 8, 1, 8, "IF", "", "XX")))), HasSubstr("<encoding> is 'XX'"));
  EXPECT_THAT(fault(block(chunk(2, 1, stream("a", 8, 1, 8), tag("endian", "Middle")))), HasSubstr("choose from big"));
}

TEST_F(Ion, JrcStreamsEqualThePublishersOwnUnpacking) {
  SKIP_WITHOUT_DATA();
  const auto jrc = test::data_file("data/if/ion_jrc");
  const SampleOptions unpacked{.format = "ci8", .rate_hz = 5e6};
  const auto l1 = open(jrc / "150408_125245_UTC.xml");
  EXPECT_TRUE(read_all(*l1) == read(jrc / "ref_1.dat", unpacked));
  EXPECT_NEAR(l1_carrier_hz - l1->info().center_hz, -48'750, 1e-3);
  EXPECT_THAT(notes, HasSubstr("taken as the local oscillator"));
  EXPECT_TRUE(read_all(*open(jrc / "150408_125245_UTC.dat", {}, 1227.6e6)) == read(jrc / "ref_2.dat", unpacked));
  const auto l5 = open(jrc / "150408_125245_UTC.xml", {}, 1176.45e6);
  EXPECT_EQ(l5->info().rate_hz, 30e6);
  EXPECT_EQ(l5->info().length, 6 * 524'288);
}

TEST_F(Ion, IfenAndCodcEqualTheirPublishedRawFormats) {
  SKIP_WITHOUT_DATA();
  const auto ifen = test::data_file("data/if/ion_ifen/SX3_AltBOC_DualRF").string();
  const SampleOptions packed{.format = "ri2", .lsb_first = true, .rate_hz = 1e6, .center_hz = 1e9};
  const auto l1 = open(ifen + ".smfx");
  EXPECT_NEAR(l1_carrier_hz - l1->info().center_hz, 5'000'445.89, 0.01);
  EXPECT_TRUE(read_all(*l1) == read(ifen + "_Band1_FE0_ANT0_f1575420000.stream", packed));
  const auto e5 = open(ifen + ".smfx", {}, 1176.45e6);
  EXPECT_EQ(e5->info().rate_hz, 100e6);
  EXPECT_NEAR(1191.795e6 - e5->info().center_hz, 74'999'467.59, 0.01);
  EXPECT_TRUE(read_all(*e5) == read(ifen + "_Band0_FE0_ANT0_f1191795000.stream", packed));

  const auto codc = test::data_file("data/if/ion_codc/20170911_1118Z").string();
  const auto source = open(codc + ".sdrx");
  EXPECT_EQ(source->info().start_time, GpsTime::from_utc({2017, 9, 11, 11, 18}));
  EXPECT_TRUE(read_all(*source) == read(codc + ".dat", {.format = "ci16_le", .rate_hz = 5e6}));
}

}  // namespace
}  // namespace perigee::sdr
