// `perigee calibrate`, and what other commands and programs make of its files.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

const std::string simulated = " sim/observations.rnx sim/products/* ";
const std::string two_bands = "signals = ['gps-l1ca', 'gps-l2c']\n";
const std::string spacecraft = R"(
[observations]
interval_s = 30
[receiver]
antenna.offset_m = [0.3, -0.1, -0.7]
orbit = { height_m = 500e3, inclination_deg = 97.4 }
[errors]
preset = 'none'
)";
const std::string with_pattern = spacecraft + "antenna_map = true\n";

class Calibrate : public testing::Test {
 protected:
  void simulate(const std::string& into, std::string_view start, double hours, const std::string& keys) const {
    folder.write("a.toml", fmt::format("version = 1\nstart_gps = 2012-03-{}:00:00\nduration_s = {}\n{}", start,
                                       3600 * hours, keys));
    succeed("simulate a.toml -o " + into);
  }

  json succeed(const std::string& arguments) const {
    const Outcome outcome = run(folder, fmt::format("perigee {} --json", arguments));
    EXPECT_EQ(outcome.status, 0) << arguments << '\n' << outcome.err;
    return json::parse(outcome.out);
  }

  [[nodiscard]] json residuals_m(const std::string& arguments) const {
    return succeed("orbit --ambiguities float --interval 30 -o orbit " + arguments).at("residual_rms_m");
  }
  [[nodiscard]] double phase_m(const std::string& arguments) const { return residuals_m(arguments).at("phase"); }

  void expect_refusal(const std::string& arguments, int status, const std::string& cause) const {
    const Outcome outcome = run(folder, "perigee calibrate --degree 4 -o refused " + arguments);
    EXPECT_EQ(outcome.status, status) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(run(folder, "ls refused").out, status == 1 ? "report.html\n" : "") << arguments;
  }

  ScratchFolder folder;
};

TEST_F(Calibrate, FindsPatternsAndAnOffsetThatHoldOnOtherHours) {
  simulate("sim", "03T00", 15, two_bands + with_pattern + "transmitter_maps = 0.5\n");
  const std::string unseen = simulated + "--from 12:00 ";
  const double without_m = phase_m(unseen);
  EXPECT_LT(phase_m(unseen + "sim/truth-antennas.map"), without_m / 8);

  // The spacecraft's file is 3 cm wrong across the track.
  ASSERT_EQ(
      run(folder, "sed -i 's/-0.1,/-0.13,/' sim/products/spacecraft.toml && grep -q 0.13, sim/products/spacecraft.toml")
          .status,
      0);
  const json first = succeed("calibrate --degree 16 --to 12:00 -o maps" + simulated);
  // In one arc the forces give it to 8 mm, so its own prior of 20 mm holds back a seventh.
  EXPECT_NEAR(first.at("maps").at(0).at("offset_correction_m").at("east"), 0.03 * 6 / 7, 0.004);
  EXPECT_LT(phase_m(unseen + "maps/antennas.atx"), without_m / 2);
  EXPECT_LT(phase_m("maps/* --exact-offset" + unseen), without_m / 2);
  EXPECT_LT(succeed("compare orbit/orbit.sp3 sim/truth.sp3").at("orbit").at("rms_3d_m"), 0.008);

  const std::string maps_first = read_file(folder / "orbit/solution.csv");
  std::ignore = phase_m(unseen + "--exact-offset maps/antennas.map");
  EXPECT_TRUE(read_file(folder / "orbit/solution.csv") == maps_first);

  // Starting from its own result it finds little more, and keeps what it had.
  const json second = succeed("calibrate --degree 8 --transmitters nominal --to 03:00 maps/* -o again" + simulated);
  EXPECT_EQ(second.at("generation"), 2);
  EXPECT_LT(second.at("maps").at(0).at("receiver_rms_m"), 0.001);
  EXPECT_LT(phase_m("again/* maps/*" + unseen), without_m / 2);
}

TEST_F(Calibrate, IntegersHoldTheMapAcrossTheTrackAgainstTheProductsErrors) {
  simulate("sim", "03T00", 8, two_bands + spacecraft + "noise = true\nproducts = true\nphase_biases = true\n");
  const json summary = succeed("calibrate --degree 6 --transmitters nominal -o maps" + simulated);
  EXPECT_GT(summary.at("days").at(0).at("fixed_tracks"), 100);
  // There is nothing to find. Thirty satellites are each 5 mm off for hours, and are seen half a radian to the side on
  // average, so the offset has a sigma of 5 / (0.5 * sqrt(30 * 4)) = 0.9 mm from four revolutions.
  EXPECT_NEAR(summary.at("maps").at(0).at("offset_correction_m").at("east"), 0, 3 * 0.0009);
}

TEST_F(Calibrate, KeepsTheCalibrationThatItStartedFrom) {
  std::string antex;
  const auto line = [&](std::string_view text, std::string_view label) {
    antex += fmt::format("{:60}{}\n", text, label);
  };
  line("     1.4            M", "ANTEX VERSION / SYST");
  line("", "END OF HEADER");
  line("", "START OF ANTENNA");
  line("PATCH           NONE", "TYPE / SERIAL NO");
  line("     0.0  90.0  30.0", "ZEN1 / ZEN2 / DZEN");
  line("   G01", "START OF FREQUENCY");
  line("     40.00      0.00     90.00", "NORTH / EAST / UP");
  antex += "   NOAZI    0.00   30.00  -20.00   25.00\n";
  line("   G01", "END OF FREQUENCY");
  line("", "END OF ANTENNA");
  folder.write("patch.atx", antex);
  std::string keys = "signals = ['gps-l1ca', 'gps-l2c', 'gal-e1', 'gal-e5a']\n" + with_pattern +
                     "[constellation]\nproduct_files = ['patch.atx']\n";
  simulate("sim", "03T00", 4, keys.insert(keys.find("orbit = "), "antenna.type = 'PATCH'\n"));

  succeed("calibrate --degree 14 --transmitters nominal -o maps" + simulated);
  EXPECT_THAT(succeed("info maps/antennas.map").dump(), HasSubstr("\"satellite_antennas\":0"));
  for (const char* flags : {"maps/antennas.atx", "maps/antennas.map --antenna-offset=0.3,-0.1,-0.7"}) {
    EXPECT_LT(phase_m(simulated + flags), 0.002) << flags;
    EXPECT_LT(succeed("compare orbit/orbit.sp3 sim/truth.sp3").at("orbit").at("rms_3d_m"), 0.008) << flags;
  }
}

TEST_F(Calibrate, SortsFilesIntoDaysAndGoesOnPastBadOnes) {
  for (const char* day : {"03", "04", "05", "07"})
    simulate(day, std::string(day) + "T06", 1.5, two_bands + with_pattern);
  ASSERT_EQ(
      run(folder, "rm 04/products/clocks.clk && sed -i 's/^LEO /TWIN/' 07/observations.rnx && gzip 05/observations.rnx")
          .status,
      0);
  const json summary = succeed(
      "calibrate --degree 6 -o maps 0[357]/products/*[!l] 0[754]/obs* 03/obs* 04/products/*[!l] "
      "--antenna-offset=0.3,-0.1,-0.7");
  const json& days = summary.at("days");
  ASSERT_EQ(days.size(), 4);
  EXPECT_THAT(days[1].at("error").get<std::string>(), HasSubstr("the clocks cover"));
  EXPECT_THAT(days[3].at("error").get<std::string>(), HasSubstr("for spacecraft TWIN"));
  for (const int day : {0, 2}) {
    const json& residuals = days[day].at("residual_rms_m");
    EXPECT_LT(residuals.at("after").at("phase"), residuals.at("before").at("phase"));
  }

  const json other = succeed("orbit 07/obs* 07/products/*[!l] maps/* -o orbit");
  EXPECT_THAT(other.at("warnings").dump(), HasSubstr("maps are left out"));

  expect_refusal("03/products/*", 2, "add its RINEX files");
  expect_refusal("03/obs* 03/products/*[!l]", 2, "--antenna-offset");
  expect_refusal("03/obs* 03/products/* --frequencies 1", 1, "two frequencies");
  expect_refusal("03/obs* 03/nav* 03/products/*.toml", 1, "add SP3");
  expect_refusal("03/obs* 03/products/* --from 09:00", 2, "--from");
}

TEST_F(Calibrate, CutsLongFilesAndNamesTheirOwnLines) {
  simulate("sim", "03T00", 49, two_bands + with_pattern);
  const Outcome broken =
      run(folder,
          "n=$(grep -n '^> 2012 03 05 00 30  0' sim/observations.rnx | cut -d: -f1) && sed -i \"$((n + 1))s/\\./x/\" "
          "sim/observations.rnx && printf $((n + 1))");
  const json days =
      succeed("calibrate --degree 6 --transmitters nominal --from 2012-03-04T22:30 -o maps sim/attitude.csv" +
              simulated)
          .at("days");
  ASSERT_EQ(days.size(), 2);
  EXPECT_LT(days[0].at("residual_rms_m").at("after").at("phase"), 0.005);
  EXPECT_THAT(days[1].at("error").get<std::string>(), testing::StartsWith("sim/observations.rnx:" + broken.out + ":"));
  EXPECT_FALSE(std::filesystem::exists(folder / "maps/calibrate.scratch"));
}

TEST_F(Calibrate, WritesAnAntexThatRtklibReads) {
  if (run(folder, "command -v rnx2rtkp").status != 0) GTEST_SKIP() << "install RTKLIB to run this";
  simulate("sim", "03T00", 2, two_bands + spacecraft);
  succeed("calibrate --degree 4 -o maps" + simulated);
  simulate("site", "03T00", 6,
           two_bands +
               "[receiver]\nsite = { latitude_deg = 0, longitude_deg = 0 }\n[observations]\ninterval_s = "
               "120\n[errors]\npreset = 'none'\n");
  const auto position_m = [&](const std::string& antex, const std::string& type) {
    folder.write(
        "ppp.conf",
        fmt::format(
            "pos1-posmode=ppp-static\npos1-ionoopt=dual-freq\npos1-tropopt=est-ztd\npos1-sateph=precise\n"
            "pos1-posopt1=on\npos1-posopt2=on\npos1-posopt3=on\npos2-armode=off\nout-solformat=xyz\nant1-anttype={1}\n"
            "file-satantfile={0}\nfile-rcvantfile={0}\n",
            antex, type));
    std::istringstream last(
        run(folder, "rnx2rtkp -k ppp.conf site/*.rnx site/products/*.sp3 site/products/*.clk | tail -1").out);
    std::string time;
    std::array<double, 3> xyz_m{};
    last >> time >> time >> xyz_m[0] >> xyz_m[1] >> xyz_m[2];
    return xyz_m;
  };
  // At this site x is up, y east and z north. With the spacecraft's offsets the marker is that far from the antenna.
  const auto ideal_m = position_m("site/products/antennas.atx", "*");
  ASSERT_NEAR(ideal_m[0], 6378137, 0.05);
  const auto ours_m = position_m("maps/antennas.atx", "LEO");
  EXPECT_NEAR(ideal_m[0] - ours_m[0], 0.7, 0.01);
  EXPECT_NEAR(ideal_m[1] - ours_m[1], -0.1, 0.01);
  EXPECT_NEAR(ideal_m[2] - ours_m[2], 0.3, 0.01);
}

TEST_F(Calibrate, MapsOfHalfOfGracesDayLowerTheOtherHalfsResiduals) {
  SKIP_WITHOUT_DATA();
  const std::string grace = " $DATA/leo/grace-a*/graa* $DATA/leo/grace-a*/cod* $DATA/leo/grace-a*/igs05* ";
  succeed("calibrate --degree 40 --transmitters nominal --to 11:59:59 -o maps" + grace);
  const json without = residuals_m(grace + "--from 12:00");
  const json with = residuals_m(grace + "--from 12:00 maps/antennas.map");
  EXPECT_LT(with.at("phase"), without.at("phase"));
  EXPECT_LT(with.at("code"), 0.9 * without.at("code").get<double>());
}

}  // namespace
}  // namespace perigee::test
