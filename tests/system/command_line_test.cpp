#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using testing::HasSubstr;
using testing::Not;

class CommandLine : public testing::Test {
 protected:
  void simulate(const std::string& scenario) {
    folder.write("scenario.toml", scenario);
    const Outcome outcome = run(folder, "perigee simulate scenario.toml -o sim && ln sim/samples.sigmf-data raw");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }

  void expect_error(const std::string& command, int status, const std::string& message) {
    const Outcome outcome = run(folder, command);
    EXPECT_EQ(outcome.status, status) << command;
    EXPECT_THAT(outcome.err.substr(std::min(outcome.err.find("error: "), outcome.err.size())), HasSubstr(message))
        << command;
  }

  ScratchFolder folder;
};

TEST_F(CommandLine, TheGroundScenarioIsFoundAtItsSite) {
  const Outcome outcome = run(folder,
                              "perigee simulate $SCENARIOS/ground.toml -o sim >/dev/null && "
                              "perigee receive sim/samples.sigmf-meta --json -o out");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto result = nlohmann::json::parse(outcome.out);
  const auto& position = result.at("position");
  EXPECT_NEAR(position.at("latitude_deg"), 52, 1 / 111e3);
  EXPECT_NEAR(position.at("longitude_deg"), 4.4, 1 / 68e3);
  EXPECT_NEAR(position.at("height_m"), 50, 1.5);
  EXPECT_EQ(position.at("ionosphere"), "klobuchar");
  EXPECT_EQ(result.at("date_source"), "Galileo");
}

TEST_F(CommandLine, OutputIsTheSameForOneAndTwoThreadsAndForFileAndPipe) {
  simulate(ground_scenario(22));
  const std::string flags = " --format ci8 --rate 2.6M --interval 0.5 ";
  const Outcome outcome =
      run(folder, "perigee receive raw" + flags + "--threads 1 -o a && perigee receive raw" + flags +
                      "--threads 2 -o b && dd if=raw bs=9973 | perigee receive -" + flags + "-o c");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_GT(read_csv(folder / "a/solution.csv").size(), 40);
  for (const std::string file : {"observations.rnx", "navigation.rnx", "solution.csv"}) {
    EXPECT_EQ(read_file(folder / "a" / file), read_file(folder / "b" / file)) << file;
    EXPECT_EQ(read_file(folder / "a" / file), read_file(folder / "c" / file)) << file;
  }
  EXPECT_EQ(read_file(folder / "a/summary.json"), read_file(folder / "b/summary.json"));
  EXPECT_TRUE(read_file(folder / "a/report.html") == read_file(folder / "b/report.html"));
}

TEST_F(CommandLine, KnownOrbitsGiveAWarmStartAndAnEarlyFix) {
  simulate(ground_scenario(5));
  expect_error("perigee receive sim/samples.sigmf-meta -o cold", 1, "too short");
  EXPECT_THAT(read_file(folder / "cold/observations.rnx"), HasSubstr("> 2024 03 01 12 01  1.0000000"));

  const Outcome outcome =
      run(folder, "perigee receive sim/samples.sigmf-meta --nav sim/navigation.rnx --near=52.5,4 -o warm");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("warm start: known orbits place 54 satellites"));
  EXPECT_NEAR(std::stod(read_csv(folder / "warm/solution.csv").back().at("latitude_deg")), 52, 3e-5);

  const Outcome misled =
      run(folder, "perigee receive sim/samples.sigmf-meta --nav sim/navigation.rnx --near=10,60 -o misled");
  EXPECT_EQ(misled.status, 0) << misled.err;
  expect_error("perigee receive sim/samples.sigmf-meta --nav sim/navigation.rnx -o sim", 2, "would be overwritten");
}

TEST_F(CommandLine, TheEraOfAnOldRecordingComesFromMetadataOrDateOrIsCalledAGuess) {
  std::string scenario = ground_scenario(9);
  simulate(scenario.replace(scenario.find("2024-03-01"), 10, "2012-01-26"));
  const auto first_date = [&](const std::string& input, bool guessed) {
    const Outcome outcome = run(folder, "perigee receive " + input + " --signals gps-l1ca -o out");
    EXPECT_EQ(outcome.err.find("is a guess") != std::string::npos, guessed) << input;
    const std::string rinex = read_file(folder / "out/observations.rnx");
    return rinex.substr(rinex.find("\n> ") + 3, 10);
  };
  EXPECT_EQ(first_date("sim/samples.sigmf-meta", false), "2012 01 26");
  EXPECT_EQ(first_date("raw --format ci8 --rate 2.6M --date 2010-01-01", false), "2012 01 26");
  EXPECT_EQ(first_date("raw --format ci8 --rate 2.6M", true), "2031 09 11");
}

TEST_F(CommandLine, ARunWithoutAFixNamesTheWrongSetting) {
  simulate(ground_scenario(0.3, "rate_hz = 4.096e6\nformat = 'ci16_le'\ncenter_hz = 1575.02e6"));
  const std::string receive = "perigee receive raw -o out ";
  expect_error(receive + "--format ci16_le --rate 4M --center 1575.02M", 1, "give --rate 4096000");
  expect_error(receive + "--format ci16_le --rate 4.096M", 1, "give --center 1575020000");
  expect_error(receive + "--format ci8 --rate 4.096M --center 1575.02M", 1, "give --format ci16_le");
  expect_error(receive + "--format ci16_le --rate 4.096M --center 1575.02M --invert-spectrum", 1,
               "spectrum is inverted");
  expect_error(receive + "--format ci16_le --rate 4.096M --center 1575.02M", 1, "too short");
}

TEST_F(CommandLine, AnInvertedSpectrumAtZeroIfIsNotTakenForAGoodOne) {
  simulate(ground_scenario(10));
  expect_error("perigee receive sim/samples.sigmf-meta --invert-spectrum --nav sim/navigation.rnx -o out", 1,
               "spectrum is inverted");
  EXPECT_TRUE(read_csv(folder / "out/solution.csv").empty());
}

TEST_F(CommandLine, NoiseHoldsNoSatellite) {
  simulate(ground_scenario(0.1, "rate_hz = 4e6\n[constellation]\ncn0_dbhz = 0"));
  const Outcome outcome = run(folder, "perigee acquire sim/samples.sigmf-meta --max-doppler 1k --json");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(nlohmann::json::parse(outcome.out).at("detections").empty());
  EXPECT_THAT(outcome.err, HasSubstr("noise alone"));
}

TEST_F(CommandLine, ResultsBeforeANanAreKept) {
  simulate(ground_scenario(6, "rate_hz = 2.6e6\nformat = 'cf32_le'"));
  expect_error(R"(printf '\377\377\377\177' | dd of=raw bs=8 seek=14300000 conv=notrunc status=none && )"
               "perigee receive sim/samples.sigmf-meta --nav sim/navigation.rnx -o out",
               1, "14300000");
  EXPECT_GE(read_csv(folder / "out/solution.csv").size(), 4);
  EXPECT_THAT(read_file(folder / "out/summary.json"), HasSubstr("14300000"));
}

TEST_F(CommandLine, BadInputAndBadUsageGetTheirMessageAndStatus) {
  folder.write("empty", "");
  folder.write("tiny", "abcdefg");
  folder.write("zeros", std::string(100'000, '\0'));
  const std::string flags = " --format ci8 --rate 2M -o out";
  expect_error("perigee receive empty" + flags, 1, "empty");
  expect_error("perigee receive tiny" + flags, 1, "too short");
  expect_error("perigee receive absent" + flags, 1, "absent");
  expect_error("perigee receive zeros" + flags, 1, "same value");
  expect_error("perigee receive zeros --format ci8 --rate 2M -o zeros/out", 1, "cannot write");
  expect_error("perigee receive zeros --format ci8 -o out", 2, "--rate");
  expect_error("perigee receive zeros --format ci7 --rate 4M -o out", 2, "ci7");
  expect_error("perigee receive zeros --format ci8 --rate 4 -o out", 2, "--rate: '4'");
  expect_error("perigee receive zeros --format ci8 --rate 4M", 2, "-o DIR");
  expect_error("perigee receive zeros --center 1400M" + flags, 2, "outside the band");
  expect_error("perigee receive zeros --signals gal-e1" + flags, 2, "gal-e1 lies outside the band");
  expect_error("perigee receive zeros --signals gps-l9" + flags, 2, "choose from gps-l1ca");
  expect_error("perigee receive zeros --center 1575.42M,1227.6M" + flags, 2, "--center: 2 values for 1 file");
  expect_error("perigee receive zeros --interval 0.3" + flags, 2, "--interval");
  expect_error("perigee receive zeros --fast" + flags, 2, "--fast");
  expect_error("perigee orbitt", 2, "no command");
}

TEST_F(CommandLine, AConfigFileHoldsFlagsAndTheCommandLineWins) {
  simulate(ground_scenario(0.1));
  folder.write("a.toml",
               "format = 'ci8'\nrate = 1e6\ninvert_spectrum = false\n[acquire]\nsignals = "
               "['gps-l1ca']\n[receive]\ninterval = 2\n");
  const Outcome outcome = run(folder, "perigee acquire raw --config a.toml --rate 2.6M");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("gps-l1ca"));
  EXPECT_THAT(outcome.out, Not(HasSubstr("gal-e1")));

  folder.write("b.toml", "format = 'ci8'\nrat = 4e6\n");
  expect_error("perigee acquire raw --config b.toml", 2, "b.toml:2: perigee acquire has no flag --rat");
  folder.write("c.toml", "version = 2\n");
  expect_error("perigee acquire raw --config c.toml", 2, "version 1");
}

}  // namespace
}  // namespace perigee::test
