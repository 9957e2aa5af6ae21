#include <fmt/core.h>

#include "dsp/sample_packing.hpp"
#include "sdr/input/sigmf_writer.hpp"
#include "tests/sdr/input/fixture.hpp"

namespace perigee::sdr {
namespace {

using testing::HasSubstr;

class Sigmf : public InputTest {
 public:
  /// Six real samples, 0 to 5, at 1 kHz.
  std::filesystem::path write(const std::string& captures, const std::string& global = "",
                              const std::string& name = "a") {
    folder.write(name + ".sigmf-data", bytes({0, 1, 2, 3, 4, 5}));
    return folder.write(name + ".sigmf-meta",
                        fmt::format(R"({{"global": {{"core:datatype": "ri8", "core:sample_rate": 1000 {}}},
                        "captures": [{{"core:sample_start": 0, "core:frequency": 1575420000 {}}}]}})",
                                    global, captures));
  }
};

TEST_F(Sigmf, WhatIsWrittenReadsBackByAnyOfItsNames) {
  const Samples samples{{1, -1}, {3, -3}, {-1, 3}, {1, 1}};
  const auto start = GpsTime::from_calendar({2021, 1, 1, 0, 0, 7.25});
  for (const dsp::SampleFormat format : {dsp::SampleFormat{.bits = 16, .big_endian = true},
                                         {.bits = 2, .encoding = dsp::Encoding::sma, .lsb_first = true}}) {
    std::vector<std::uint8_t> data(format.sample_bits() / 2);
    dsp::Packer(format).pack(samples, data);
    folder.write("a.b.sigmf-data", std::string(data.begin(), data.end()));
    write_sigmf_metadata(folder / "a.b.sigmf-meta", {format, 4.092e6, 1575e6, start, 4, "a \"test\""});
    for (const auto* name : {"a.b", "a.b.sigmf-meta", "a.b.sigmf-data"}) {
      const auto source = open(folder / name);
      EXPECT_EQ(read_all(*source), samples);
      EXPECT_EQ(source->info().rate_hz, 4.092e6);
      EXPECT_EQ(source->info().center_hz, 1575e6);
      EXPECT_EQ(source->info().start_time, start);
    }
  }
  EXPECT_THAT(test::read_file(folder / "a.b.sigmf-meta"), HasSubstr("2020-12-31T23:59:49.25"));
  EXPECT_EQ(notes + warnings, "");

  std::filesystem::resize_file(folder / "a.b.sigmf-data", 1);
  EXPECT_EQ(read(folder / "a.b").size(), 2);
  EXPECT_THAT(warnings, HasSubstr("has 1 bytes where its metadata implies 2"));
}

TEST_F(Sigmf, HeadersAndTrailersOfAnotherDatasetAreSkipped) {
  const auto data = folder.write("other.dat", bytes({9, 9, 1, 2, 9, 3, 4, 9}));
  const auto meta = write(R"(, "core:header_bytes": 2}, {"core:sample_start": 2, "core:header_bytes": 1)",
                          R"(, "core:dataset": "other.dat", "core:trailing_bytes": 1)");
  EXPECT_EQ(read(meta), (Samples{1, 2, 3, 4}));
  EXPECT_EQ(read(data, {.start_s = 0.003}), (Samples{4}));
  EXPECT_EQ(warnings, "");
}

TEST_F(Sigmf, ChannelsAreStreams) {
  const auto meta = write("", R"(, "core:num_channels": 3)");
  EXPECT_EQ(read(meta), (Samples{0, 3}));
  EXPECT_THAT(notes, HasSubstr("3 (a/channel3"));
  EXPECT_EQ(read(meta, {.stream = "3"}), (Samples{2, 5}));
  EXPECT_THAT(refusal<UsageError>(meta, {.format = "ci8"}), HasSubstr("shares its file"));
}

TEST_F(Sigmf, ARetuneOrAGapSplitsTheRecording) {
  const std::string first = R"(, "core:datetime": "2020-01-01T00:00:00.000Z"}, {"core:sample_start": 4, )";
  for (const auto& [key, words] : {std::pair{R"("core:frequency": 1176450000)", "a retune to 1176.45 MHz at sample 4"},
                                   {R"("core:global_index": 10)", "a gap of 6 samples"},
                                   {R"("core:datetime": "2020-01-01T00:00:01.004Z")", "a gap of 1 s"}}) {
    const auto meta = write(first + key);
    EXPECT_EQ(read(meta), (Samples{0, 1, 2, 3}));
    EXPECT_THAT(warnings, HasSubstr(words));
    EXPECT_EQ(read(meta, {.stream = "a/part2"}), (Samples{4, 5}));
  }
  warnings.clear();
  EXPECT_EQ(read(write(first + R"("core:datetime": "2020-01-01T00:00:00.004Z")")).size(), 6);
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(read(write(first + R"("core:datetime": "2020-01-01T00:00:00.014Z")")).size(), 6);
  EXPECT_THAT(warnings, HasSubstr("off by 0.01 s"));
}

TEST_F(Sigmf, ACollectionGivesTheRecordingThatHoldsTheCarrier) {
  write("", "", "l1");
  folder.write("l5.sigmf-data", bytes({7, 8}));
  write_sigmf_metadata(folder / "l5.sigmf-meta", {.rate_hz = 20e6, .center_hz = 1176.45e6});
  folder.write("both.sigmf-collection", R"({"collection": {"core:streams": [{"name": "l5"}, ["l1", "hash"]]}})");
  EXPECT_EQ(read(folder / "both").size(), 6);
  EXPECT_EQ(read_all(*open(folder / "both", {}, 1176.45e6)), (Samples{{7, 8}}));
  EXPECT_THAT([&] { open(folder / "both", {}, 1227.6e6); },
              testing::ThrowsMessage<DataError>(HasSubstr("no stream holds")));
}

TEST_F(Sigmf, FlagsOverrideWithANote) {
  const auto source = open(write(""), {.format = "ci8", .rate_hz = 2e3});
  EXPECT_EQ(read_all(*source), (Samples{{0, 1}, {2, 3}, {4, 5}}));
  EXPECT_THAT(notes, HasSubstr("--rate 2 kHz overrides the metadata's 1 kHz"));
  EXPECT_THAT(notes, HasSubstr("ci8 overrides the metadata's ri8"));
}

TEST_F(Sigmf, FaultsNameTheKeyOrTheLine) {
  EXPECT_THAT(refusal<DataError>(write(",,")), HasSubstr("a.sigmf-meta:2: this is not valid JSON"));
  EXPECT_THAT(refusal<DataError>(write("", R"(, "core:num_channels": "2")")),
              HasSubstr("core:num_channels holds a JSON string"));
  EXPECT_THAT(refusal<DataError>(write(R"(, "core:header_bytes": -1)")), HasSubstr("core:header_bytes is -1"));
  EXPECT_THAT(refusal<DataError>(write("", R"(, "core:dataset": "gone")")), HasSubstr("gone: there is no such file"));
  EXPECT_THAT(refusal<DataError>(folder.write("b.sigmf-meta", "[]")), HasSubstr("\"global\" is missing"));
}

}  // namespace
}  // namespace perigee::sdr
