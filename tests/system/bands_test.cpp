// The program on several bands at once.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "core/constants.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using testing::HasSubstr;

class Bands : public testing::Test {
 protected:
  void simulate(double duration_s, const std::string& signals, const std::string& bands) {
    folder.write("scenario.toml", fmt::format(R"(version = 1
start_gps = 2024-03-01T12:00:58
duration_s = {}
signals = [{}]
[receiver]
elevation_mask_deg = 25
[receiver.site]
latitude_deg = 52.0
longitude_deg = 4.4
[receiver.oscillator]
offset_ppm = 1.5
{})",
                                              duration_s, signals, bands));
    const Outcome outcome = run(folder, "perigee simulate scenario.toml -o sim");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
  }

  [[nodiscard]] static std::string band(double rate_hz, double center_hz) {
    return fmt::format("[[samples]]\nrate_hz = {}\ncenter_hz = {}\nformat = 'ci4'\n", rate_hz, center_hz);
  }

  /// Returns what it told the user.
  std::string receive(const std::string& input) {
    const Outcome outcome = run(folder, "perigee receive --nav sim/navigation.rnx -o out " + input);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  }

  /// Of the last epoch, for each system and code: how much later than its first code each satellite's comes.
  [[nodiscard]] std::map<std::string, std::vector<double>> delays_m() const {
    Reporter quiet;
    const ObservationEpoch last = nav::read_rinex_observations(folder / "out/observations.rnx", quiet).epochs.back();
    std::map<std::string, std::vector<double>> delays;
    for (const Observation& one : last.observations) {
      const Observation& first = *std::ranges::find(last.observations, one.satellite, &Observation::satellite);
      EXPECT_TRUE(one.phase_cycles || one.satellite.system == System::beidou || one.satellite.system == System::glonass)
          << to_string(one.satellite);
      delays[{system_letter(one.satellite.system), one.code.band, one.code.attribute}].push_back(*one.pseudorange_m -
                                                                                                 *first.pseudorange_m);
    }
    return delays;
  }

  void expect_together(const std::string& first, const std::string& second) const {
    auto delays = delays_m();
    EXPECT_GE(delays[first].size(), 4) << first;
    EXPECT_EQ(delays[second].size(), delays[first].size()) << second;
    EXPECT_THAT(delays[second], testing::Each(testing::DoubleNear(0, 20))) << second;
  }

  void expect_at_the_site() const {
    const CsvRow row = read_csv(folder / "out/solution.csv").back();
    EXPECT_NEAR(std::stod(row.at("latitude_deg")), 52, 5e-5);
    EXPECT_NEAR(std::stod(row.at("longitude_deg")), 4.4, 8e-5);
  }

  ScratchFolder folder;
};

TEST_F(Bands, ThreeAtDifferentRatesGiveOneRinexFile) {
  simulate(10, "'gps-l1ca', 'gps-l1c', 'gal-e1', 'gps-l2c', 'gal-e6'",
           band(3.1e6, 1575.42e6) + band(2.2e6, 1227.5e6) + band(6e6, 1278.75e6));
  EXPECT_THAT(receive("sim/samples.sigmf-collection"), testing::Not(HasSubstr("warning")));
  expect_together("G1C", "G1L");
  expect_together("G1C", "G2L");
  expect_together("E1C", "E6C");
  expect_at_the_site();
  EXPECT_THAT(read_csv(folder / "out/e6_pages.csv").back().at("time_gps"), HasSubstr("2024-03-01T12:01:06"));
}

TEST_F(Bands, OneWideBandIsNarrowedForEachOfItsCarriers) {
  simulate(5, "'gal-e1', 'bds-b1i', 'glo-l1of'", band(48e6, 1583e6));
  receive("sim/samples.sigmf-meta --signals gal-e1,bds-b1i,glo-l1of");
  EXPECT_EQ(read_csv(folder / "out/solution.csv").back().at("systems"), "REC");
  EXPECT_THAT(delays_m(), testing::ElementsAre(testing::Key("C2I"), testing::Key("E1C"), testing::Key("R1C")));
  expect_at_the_site();
}

class TwoFiles : public Bands {
 protected:
  void SetUp() override {
    simulate(16, "'gps-l1ca', 'gps-l2c'", band(2.5e6, 1575.42e6) + band(2.2e6, 1227.6e6));
    ASSERT_EQ(run(folder, "set -- sim/*.sigmf-data && mv $1 l1 && mv $2 l2").status, 0);
  }

  const std::string flags = " --format ci4 --rate 2.5M,2.2M --signals gps-l1ca,gps-l2c ";
};

TEST_F(TwoFiles, EachMayHaveATuningErrorOfItsOwn) {
  receive("l1 l2" + flags + "--center 1575.42M,1227.603M");
  expect_together("G1C", "G2L");
  const auto bands = nlohmann::json::parse(read_file(folder / "out/summary.json")).at("bands");
  EXPECT_EQ(bands[0].at("tuning_error_hz"), 0);
  EXPECT_NEAR(bands[1].at("tuning_error_hz"), 3000, 1);
}

TEST_F(TwoFiles, ThatDidNotBeginTogetherAreCalledOut) {
  ASSERT_EQ(run(folder, "tail -c +661 l2 > late").status, 0);
  const std::string said = receive("l1 late" + flags + "--center 1575.42M,1227.6M");
  EXPECT_THAT(said, HasSubstr("lie 0.300 ms apart"));
  expect_at_the_site();
}

TEST_F(TwoFiles, TheOtherTakesOverTheSearchWhenTheFirstEnds) {
  ASSERT_EQ(
      run(folder, "head -c 10000000 l1 > short && dd if=/dev/zero of=l2 bs=2200000 seek=9 count=1 conv=notrunc").status,
      0);
  const Outcome outcome = run(folder, "perigee receive short l2" + flags + "--center 1575.42M,1227.6M --json -o out");
  const auto summary = nlohmann::json::parse(outcome.out);
  ASSERT_GE(summary.at("satellites").size(), 8);
  for (const auto& row : summary.at("satellites"))
    EXPECT_GT(row.at("locked_s"), row.at("signal") == "gps-l2c" ? 13 : 3) << row;
}

TEST_F(TwoFiles, OneMayEndBeforeTheOther) {
  ASSERT_EQ(run(folder, "head -c 11000000 l2 > short").status, 0);
  EXPECT_THAT(receive("l1 short" + flags + "--center 1575.42M,1227.6M"), HasSubstr("short: it ends after 5.000 s"));
  EXPECT_THAT(read_csv(folder / "out/solution.csv").back().at("time_gps"), HasSubstr("12:01:13"));
}

}  // namespace
}  // namespace perigee::test
