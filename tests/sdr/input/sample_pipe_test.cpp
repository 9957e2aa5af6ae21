#include "sdr/input/sample_pipe.hpp"

#include "tests/sdr/input/fixture.hpp"

namespace perigee::sdr {
namespace {

using testing::HasSubstr;

/// Two bands of 0.2 s in turns of 20 ms. A sample's real part is its number, modulo 100.
class SamplePipeTest : public InputTest {
 protected:
  SamplePipeTest() {
    const dsp::SampleFormat real{.is_real = true};
    text = sample_pipe_header(std::array<SigmfMetadata, 2>{
        {{{}, 1e6, l1_carrier_hz, start, 200'000}, {real, 3e6, 1227e6, start, 600'000, "", 1e6, 1227.6e6}}});
    std::array<int, 2> next{};
    for (int turn = 0; turn < 20; ++turn) {
      const int band = turn % 2;
      std::string chunk;
      for (int n = 0; n < (band == 0 ? 20'000 : 60'000); ++n)
        chunk += band == 0 ? bytes({next[0]++ % 100, -1}) : bytes({next[1]++ % 100});
      const auto header = sample_pipe_chunk_header(band, chunk.size());
      text.append(header.begin(), header.end()).append(chunk);
    }
  }

  SampleSources open_both(const SampleOptions& options = {}) {
    return open_streams(folder.write("pipe", text).string(), options, std::array{l1_carrier_hz, 1227.6e6}, *this);
  }

  static void expect_count(const Samples& samples, std::size_t first, std::size_t size) {
    EXPECT_EQ(samples.size(), size);
    for (std::size_t n = 0; n < samples.size(); ++n) ASSERT_EQ(samples[n].real(), (first + n) % 100) << n;
  }

  GpsTime start = GpsTime::from_week(2300, 17.25);
  std::string text;
};

TEST_F(SamplePipeTest, GivesEachBandItsSamplesAndItsMetadata) {
  const SampleSources sources = open_both();
  ASSERT_EQ(sources.size(), 2);
  const StreamInfo& info = sources[1]->info();
  EXPECT_TRUE(info.is_real && info.rate_hz == 3e6 && info.center_hz == 1227e6 && info.start_time == start);
  EXPECT_TRUE(info.bandwidth_hz == 1e6 && info.band_center_hz == 1227.6e6);
  expect_count(read_all(*sources[1], 777), 0, 600'000);
  expect_count(read_all(*sources[0]), 0, 200'000);
  EXPECT_EQ(warnings, "");
}

TEST_F(SamplePipeTest, TakesAPartOrOneBand) {
  const SampleSources sources = open_both({.start_s = 0.050007, .duration_s = 0.1});
  expect_count(read_all(*sources.at(0)), 50'007, 100'000);
  expect_count(read_all(*sources.at(1)), 150'021, 300'000);
  expect_count(read(folder / "pipe", {.stream = "2"}), 0, 600'000);
  EXPECT_THAT(refusal<UsageError>(folder / "pipe", {.stream = "1,1"}), HasSubstr("named twice"));
}

TEST_F(SamplePipeTest, SaysWhenItIsCutShortDamagedOrNewer) {
  expect_count(read(folder.write("cut", text.substr(0, text.size() - 70'008))), 0, 195'000);
  EXPECT_THAT(warnings, HasSubstr("ends before its header says"));
  EXPECT_THAT(refusal<DataError>(folder.write("lost", std::string(text).erase(500'000, 1))), HasSubstr("is damaged"));
  EXPECT_THAT(refusal<DataError>(folder.write("rate", std::string(text).erase(text.find("rate_hz"), 1))),
              HasSubstr("header is damaged"));
  EXPECT_THAT(refusal<DataError>(folder.write("newer", text.replace(16, 1, "2"))), HasSubstr("update Perigee"));
}

}  // namespace
}  // namespace perigee::sdr
