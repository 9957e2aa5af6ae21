// The whole chain: simulated samples, the receiver, and then an orbit or a baseline.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/system/program.hpp"
#include "tests/system/report_viewer.hpp"

namespace perigee::test {
namespace {

TEST(Demo, GoesFromSamplesToAnOrbit) {
  const ScratchFolder folder;
  const Outcome outcome = run(folder, "perigee demo --json -o demo");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, testing::Not(testing::HasSubstr("warning")));
  const auto result = nlohmann::json::parse(outcome.out);
  EXPECT_LT(result.at("horizontal_error_m"), 3);
  EXPECT_NEAR(result.at("vertical_error_m"), 0, 5);
  // Two minutes leave the orbit as good as the codes' mean.
  EXPECT_LT(result.at("orbit_error_m"), 0.5);

  const Outcome compared = run(folder, "perigee compare demo/orbit.sp3 demo/recording/truth.sp3 --json");
  EXPECT_NEAR(nlohmann::json::parse(compared.out).at("rms_3d_m"), result.at("orbit_error_m"), 0.002);

  ReportViewer viewer(folder);
  viewer.expect_report("demo", {"Against the truth", "C/N₀", "Ground track"});
  EXPECT_NEAR(viewer.length_m("an orbit that is"), result.at("orbit_error_m"), 0.006);
}

TEST(TwoRecordings, GiveABaselineWithFixedIntegers) {
  const ScratchFolder folder;
  folder.write("scenario.toml", R"(version = 1
start_gps = 2024-03-01T12:00:58
duration_s = 120
signals = ["gps-l1ca", "gps-l2c", "gal-e1"]
[receiver]
name = "rover"
elevation_mask_deg = 15
oscillator = { type = "tcxo", offset_ppm = 0.7 }
[receiver.site]
latitude_deg = 52.0
longitude_deg = 4.4
[[formation]]
name = "base"
offset_enu_m = [800, -600, 0]
[errors]
preset = "realistic"
[[samples]]
center_hz = 1575.42e6
rate_hz = 4e6
format = "ci2"
[[samples]]
center_hz = 1227.6e6
rate_hz = 4e6
format = "ci2"
)");
  const Outcome received = run(folder, R"(perigee simulate scenario.toml -o sim && for name in rover base; do
      perigee receive sim/$name/samples.sigmf-collection --signals gps-l1ca,gps-l2c,gal-e1 --dynamics static --nav sim/navigation.rnx -o $name || exit
    done)");
  ASSERT_EQ(received.status, 0) << received.err;
  const CsvRow base = read_csv(folder / "sim/base/truth.csv").front();
  const Outcome solved = run(folder,
                             "perigee position rover/observations.rnx sim/navigation.rnx --mode rtk --motion kinematic "
                             "--base base/observations.rnx -o rtk --base-position=" +
                                 base.at("x_m") + "," + base.at("y_m") + "," + base.at("z_m"));
  ASSERT_EQ(solved.status, 0) << solved.err;

  const CsvRow truth = read_csv(folder / "sim/rover/truth.csv").front();
  const auto rows = read_csv(folder / "rtk/solution.csv");
  ASSERT_GE(rows.size(), 118);
  for (const CsvRow& row : rows) {
    EXPECT_EQ(row.at("status"), "fixed");
    for (const char* axis : {"x_m", "y_m", "z_m"})
      EXPECT_NEAR(std::stod(row.at(axis)), std::stod(truth.at(axis)), 0.04);
  }
}

}  // namespace
}  // namespace perigee::test
