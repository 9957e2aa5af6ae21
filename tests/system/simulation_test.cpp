// `perigee simulate` at the observation level, and what the other commands make of it.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

const std::string two_systems = "signals = ['gps-l1ca', 'gps-l2c', 'gal-e1', 'gal-e5a']\n";
const std::string spacecraft = R"(
[receiver]
antenna.offset_m = [0.3, -0.1, -0.7]
oscillator.offset_ppm = 0.3
orbit = { height_m = 500e3, inclination_deg = 97.4 }
)";
const std::string station = R"(
[receiver]
antenna.offset_m = [0.1, -0.2, 1.5]
site = { latitude_deg = 52, longitude_deg = 4.4 }
)";

class Simulation : public testing::Test {
 protected:
  /// The week ends an hour after the start.
  void describe(double duration_s, const std::string& keys) const {
    folder.write("a.toml",
                 fmt::format("version = 1\nstart_gps = 2012-03-03T23:00:00\nduration_s = {}\n{}", duration_s, keys));
  }

  std::string succeed(const std::string& command) const {
    const Outcome outcome = run(folder, command);
    EXPECT_EQ(outcome.status, 0) << command << '\n' << outcome.err;
    EXPECT_THAT(outcome.err, testing::Not(HasSubstr("warning: the"))) << command;
    return outcome.out;
  }

  [[nodiscard]] double orbit_error_m(const std::string& flags) const {
    succeed("perigee orbit sim/observations.rnx sim/products/* -o out " + flags);
    // The tables have a digit more than SP3.
    return json::parse(succeed("perigee compare --json out/solution.csv sim/truth.csv")).at("orbit").at("rms_3d_m");
  }

  [[nodiscard]] double distance_m(const std::array<double, 3>& position_m, const std::string& truth) const {
    const auto [x, y, z] = last_position_m(truth);
    return std::hypot(position_m[0] - x, position_m[1] - y, position_m[2] - z);
  }

  [[nodiscard]] std::array<double, 3> last_position_m(const std::string& table) const {
    const CsvRow row = read_csv(folder / table).back();
    return {std::stod(row.at("x_m")), std::stod(row.at("y_m")), std::stod(row.at("z_m"))};
  }

  ScratchFolder folder;
};

TEST_F(Simulation, WithErrorsOffTheOrbitComesBackToAMillimetre) {
  describe(7200, two_systems + spacecraft + "[errors]\npreset = 'none'\n[observations]\ninterval_s = 30");
  succeed("perigee simulate a.toml -o sim");
  EXPECT_LT(orbit_error_m(""), 0.001);
  EXPECT_LT(orbit_error_m("sim/attitude.csv"), 0.001);
}

TEST_F(Simulation, WithRealisticErrorsItComesBackToTwoCentimetres) {
  describe(4 * 3600, two_systems + spacecraft + "[observations]\ninterval_s = 30\nrinex_version = 4");
  EXPECT_THAT(succeed("perigee simulate a.toml -o sim"), HasSubstr("sim/observations.rnx: 4"));
  const double error_m = orbit_error_m("");
  EXPECT_LT(error_m, 0.02);
  EXPECT_GT(error_m, 0.002);
}

TEST_F(Simulation, PppFixesItsIntegersWithTheBiasesOfTheProducts) {
  describe(3 * 3600,
           "signals = ['gps-l1ca', 'gps-l2c', 'gal-e1', 'gal-e5a', 'bds-b1i', 'bds-b3i', 'glo-l1of', 'glo-l2of']\n" +
               station + "[observations]\ninterval_s = 60");
  succeed(
      "perigee simulate a.toml -o sim && perigee position sim/observations.rnx sim/products/* --mode ppp --motion "
      "static -o out");
  EXPECT_LT(distance_m(last_position_m("out/solution.csv"), "sim/truth.csv"), 0.02);
  EXPECT_EQ(read_csv(folder / "out/solution.csv").back().at("status"), "fixed");

  succeed("perigee position sim/observations.rnx sim/navigation.rnx --mode spp -o out");
  EXPECT_LT(distance_m(last_position_m("out/solution.csv"), "sim/truth.csv"), 4);
}

TEST_F(Simulation, RtklibsPppReturnsTheSite) {
  if (run(folder, "command -v rnx2rtkp").status != 0) GTEST_SKIP() << "install RTKLIB to run this";
  describe(86400, "signals = ['gps-l1ca', 'gps-l2c']\n" + station + "[observations]\ninterval_s = 120");
  folder.write(
      "ppp.conf",
      "pos1-posmode=ppp-static\npos1-elmask=10\npos1-tidecorr=on\npos1-ionoopt=dual-freq\npos1-tropopt=est-ztdgrad\n"
      "pos1-sateph=precise\npos1-posopt1=on\npos1-posopt3=on\npos2-armode=off\nout-solformat=xyz\nant1-anttype=*\n"
      "file-satantfile=sim/products/antennas.atx\nfile-rcvantfile=sim/products/antennas.atx\n"
      "file-eopfile=sim/products/earth.erp\n");
  std::istringstream last(
      succeed("perigee simulate a.toml -o sim >log && rnx2rtkp -k ppp.conf sim/observations.rnx sim/navigation.rnx "
              "sim/products/orbits.sp3 sim/products/clocks.clk | tail -1"));
  std::string time;
  std::array<double, 3> position_m{};
  last >> time >> time >> position_m[0] >> position_m[1] >> position_m[2];
  EXPECT_LT(distance_m(position_m, "sim/truth.csv"), 0.02);
}

TEST_F(Simulation, RtkBetweenTwoReceiversFixes) {
  describe(600, two_systems + station + "[[formation]]\nname = 'base'\noffset_enu_m = [900, 500, 3]\n[observations]");
  succeed("perigee simulate a.toml -o sim");
  const auto [x, y, z] = last_position_m("sim/base/truth.csv");
  succeed(
      fmt::format("perigee position sim/SITE/observations.rnx sim/navigation.rnx --mode rtk --motion static "
                  "--base sim/base/observations.rnx --base-position={},{},{} -o out",
                  x, y, z));
  EXPECT_EQ(read_csv(folder / "out/solution.csv").back().at("status"), "fixed");
  EXPECT_LT(distance_m(last_position_m("out/solution.csv"), "sim/SITE/truth.csv"), 0.015);
}

TEST_F(Simulation, AConstellationHasTheSameBytesAtAnyThreadCountAndOthersForAnotherSeed) {
  describe(900, two_systems + spacecraft + "[walker]\nsatellites = 4\nplanes = 2\n[observations]");
  succeed(
      "perigee simulate a.toml -o one --threads 1 && perigee simulate a.toml -o many --threads 4 && diff -r one many");
  succeed("(echo 'seed = 2'; cat a.toml) >b.toml && perigee simulate b.toml -o many");
  EXPECT_NE(read_file(folder / "one/LEO-3/observations.rnx"), read_file(folder / "many/LEO-3/observations.rnx"));
}

TEST_F(Simulation, ASecondRunLeavesNothingOfTheFirstAndEatsNoInput) {
  describe(900, two_systems + spacecraft + "[observations]");
  succeed("perigee simulate a.toml -o sim");
  describe(600, two_systems + "[receiver.trajectory]\nfile = 'sim/truth.sp3'\n[observations]");
  const Outcome refused = run(folder, "perigee simulate a.toml -o sim");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("sim/truth.sp3: this input would be overwritten"));
  succeed("test -s sim/navigation.rnx && perigee simulate a.toml -o again");

  describe(60, two_systems + station + "[observations]");
  succeed("perigee simulate a.toml -o sim && ! test -e sim/truth.sp3 && ! test -e sim/products/spacecraft.toml");
}

TEST_F(Simulation, ASecondRunClearsTheFirstOnesReceiverFoldersOrWarns) {
  describe(60, two_systems + spacecraft + "[walker]\nsatellites = 2\nplanes = 1\n[observations]");
  succeed("perigee simulate a.toml -o sim && touch sim/LEO-2/notes.txt && cp -r sim/LEO-1 sim/kept");
  describe(60, two_systems + station + "[observations]");
  EXPECT_THAT(run(folder, "perigee simulate a.toml -o sim").err, HasSubstr("sim/kept: results of an earlier run"));
  EXPECT_EQ(succeed("test -s sim/kept/truth.csv && ! test -e sim/LEO-1 && ls sim/LEO-2"), "notes.txt\n");
}

TEST_F(Simulation, ARunThatWouldFillTheDiskIsRefused) {
  describe(3e7, two_systems + "[receiver.orbit]\nheight_m = 500e3\ninclination_deg = 97.4\n" +
                    "[walker]\nsatellites = 9000\nplanes = 90\n[observations]\ninterval_s = 0.01");
  const Outcome refused = run(folder, "perigee simulate a.toml -o sim");
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("MB are free; shorten the scenario"));
}

}  // namespace
}  // namespace perigee::test
