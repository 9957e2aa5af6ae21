#include <gmock/gmock.h>

#include <numbers>
#include <perigee/perigee.hpp>
#include <random>

#include "tests/support/files.hpp"

namespace perigee::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

auto throws(Error::Kind kind, const std::string& text) {
  return testing::Throws<Error>(
      testing::AllOf(testing::Property(&Error::kind, kind), testing::Property(&Error::what, HasSubstr(text))));
}

/// 0.1 s of noise, with GPS's PRN 7 at 1500 Hz and 0.25 ms.
std::vector<std::complex<float>> samples_at(double rate_hz, double cn0_dbhz) {
  const std::vector<std::int8_t> code = spreading_code("gps-l1ca", 7);
  const double amplitude = std::sqrt(2 * std::pow(10, cn0_dbhz / 10) / rate_hz);
  std::mt19937 random(1);
  std::normal_distribution<float> noise;
  std::vector<std::complex<float>> samples(static_cast<std::size_t>(0.1 * rate_hz));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double time_s = static_cast<double>(i) / rate_hz;
    const double chip = code[static_cast<std::size_t>((time_s + 0.75e-3) * 1.023e6) % code.size()];
    samples[i] = std::complex<float>(chip * std::polar(amplitude, 2 * std::numbers::pi * 1500 * time_s)) +
                 std::complex<float>{noise(random), noise(random)};
  }
  return samples;
}

TEST(Library, GivesTheCodesOfTheInterfaceDocuments) {
  const std::vector<std::int8_t> code = spreading_code("gps-l1ca", 1);
  ASSERT_EQ(code.size(), 1023);
  EXPECT_THAT(std::vector(code.begin(), code.begin() + 10),
              ElementsAre(-1, -1, 1, 1, -1, 1, 1, 1, 1, 1));  // octal 1440
  EXPECT_THAT(spreading_code("gps-l5", 1, CodeOf::data_secondary), ElementsAre(1, 1, 1, 1, -1, -1, 1, -1, 1, -1));
  EXPECT_EQ(spreading_code("gps-l5", 1, CodeOf::pilot_secondary).size(), 20);
  EXPECT_NE(spreading_code("gps-l5", 1, CodeOf::pilot), spreading_code("gps-l5", 1));
  EXPECT_THAT([] { return spreading_code("gps-l1ca", 1, CodeOf::pilot); }, throws(Error::Kind::usage, "no pilot"));
}

TEST(Library, AcquiresSamplesInMemory) {
  const std::vector<Detection> found = acquire(samples_at(2.5e6, 45), 2.5e6, {"--signals=gps-l1ca"}).detections();
  ASSERT_EQ(found.size(), 1);
  EXPECT_EQ(found[0].signal, "gps-l1ca");
  EXPECT_EQ(found[0].prn, 7);
  EXPECT_NEAR(found[0].doppler_hz, 1500, 10);
  EXPECT_NEAR(found[0].code_offset_ms, 0.25, 3e-4);
  EXPECT_NEAR(found[0].cn0_dbhz, 45, 1.5);
}

TEST(Library, AnEmptySkyIsNoErrorButAMistakeIs) {
  const auto noise = samples_at(1.1e6, -100);
  const Result result = acquire(noise, 1.1e6, {"--signals=navic-l5", "--max-doppler=500"});
  EXPECT_TRUE(result.detections().empty());
  EXPECT_THAT(result.warnings(), testing::Contains(HasSubstr("no satellite found")));
  EXPECT_THAT([&] { return acquire(noise, NAN); }, throws(Error::Kind::usage, "--rate"));
  EXPECT_THROW(std::ignore = acquire({}, 4e6), Error);
}

TEST(Library, RunsACommandSilentlyAndReadsItsFiles) {
  const ScratchFolder folder;
  const auto scenario = folder.write("leo.toml", R"(version = 1
start_gps = 2024-03-01T00:00:00
duration_s = 30
signals = ["gps-l1ca"]
receiver.state = { position_m = [7e6, 0, 0], velocity_mps = [0, 0, 7500] }
errors.preset = "basic"
observations.interval_s = 10
)");
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  const Value settings = run({"simulate", scenario, "-o", folder / "leo"})["settings"];
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_EQ(settings["duration_s"].number(), 30);

  const Solution orbit(folder / "leo/truth.sp3");
  EXPECT_EQ(orbit.time_gps(0), std::chrono::weeks(2303) + std::chrono::days(5));
  EXPECT_THAT(orbit.position_m(0), ElementsAre(testing::DoubleNear(7e6, 1e-3), 0, 0));
  EXPECT_NEAR(orbit.velocity_mps(0).value()[2], 7500, 1e-3);
  EXPECT_EQ(orbit.status(0), "");
  EXPECT_THAT([&] { return orbit.position_m(orbit.size()); }, throws(Error::Kind::usage, "no epoch"));

  std::stop_source stop;
  stop.request_stop();
  EXPECT_THAT([&] { return run({"info", folder / "leo/truth.sp3", "--jsno"}); }, throws(Error::Kind::usage, "--jsno"));
  EXPECT_THAT(
      [&] {
        return run({"orbit", folder / "leo/truth.sp3", "-o", folder / "fit"}, stop.get_token());
      },
      throws(Error::Kind::data, "stopped"));
}

TEST(Library, ReadsASolution) {
  const ScratchFolder folder;
  const Solution solution(
      folder.write("a.csv", "time_gps,x_m,y_m,z_m,status,weak\n1980-01-07T00:00:00.25,6400000,2,3,fixed,1\n"));
  ASSERT_EQ(solution.size(), 1);
  EXPECT_EQ(solution.time_gps(0), std::chrono::milliseconds(86'400'250));
  EXPECT_THAT(solution.position_m(0), ElementsAre(6.4e6, 2, 3));
  EXPECT_FALSE(solution.velocity_mps(0));
  EXPECT_EQ(solution.status(0), "fixed");
  EXPECT_TRUE(solution.weak(0));
  EXPECT_THAT([&] { return Solution(folder / "absent.csv"); }, throws(Error::Kind::data, "absent.csv"));
}

TEST(Library, AValueNamesWhatItLacks) {
  const Result result(Value::parse(R"({"position":{"x_m":1,"y_m":2.5,"z_m":3},"list":["a",true],"none":null})"), {});
  EXPECT_THAT(result.position_m(), ElementsAre(1, 2.5, 3));
  const std::vector<Value> list = result["list"].items();
  EXPECT_EQ(list.at(0).text(), "a");
  EXPECT_TRUE(list.at(1).boolean());
  EXPECT_EQ(result["list"].json(), R"(["a",true])");
  EXPECT_TRUE(result.summary().has("list"));
  EXPECT_FALSE(result.summary().has("none") || result.summary().has("other") || list[0].has("a"));
  EXPECT_THAT([&] { return list[0].number(); },
              throws(Error::Kind::usage, "result.list[0]: it is string and no number"));
  EXPECT_THAT([&] { return result["position"]["w"]; },
              throws(Error::Kind::usage, "result.position: it has no key 'w'"));
  EXPECT_THAT([] { return Value::parse("{"); }, throws(Error::Kind::data, "no JSON"));
}

TEST(Library, RefusesACommandLineWithoutAResult) {
  EXPECT_THAT([] { return run({}); }, throws(Error::Kind::usage, "no command"));
  EXPECT_THAT([] { return run({"fly"}); }, throws(Error::Kind::usage, "no command 'fly'"));
  EXPECT_THAT([] { return run({"orbit", "--help"}); }, throws(Error::Kind::usage, "--help"));
  EXPECT_THAT(library_version(), testing::MatchesRegex("[0-9]+\\.[0-9]+\\.[0-9]+"));
}

}  // namespace
}  // namespace perigee::test
