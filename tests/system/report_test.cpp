// report.html of each kind of run, as a browser shows it. The demo's is tested with the demo.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "apps/report/page.hpp"
#include "tests/system/program.hpp"
#include "tests/system/report_viewer.hpp"

namespace perigee::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using testing::Not;

/// It fits a RINEX marker's name, and would run if it were read as HTML.
const std::string markup = "</script><!--<img src=x onerror=console.log(1)>\"&";

class Reports : public testing::Test {
 protected:
  void succeed(const std::string& command) const {
    const Outcome outcome = run(folder, command);
    ASSERT_EQ(outcome.status, 0) << command << '\n' << outcome.err;
  }

  void expect_report(const std::string& command, const std::string& results, const std::vector<std::string>& words,
                     int status = 0) {
    const Outcome outcome = run(folder, fmt::format("perigee {} -o {}", command, results));
    ASSERT_EQ(outcome.status, status) << command << '\n' << outcome.err;
    viewer.expect_report(results, words);
  }

  [[nodiscard]] json summary(const std::string& results) const {
    return json::parse(read_file(folder / results / "summary.json"));
  }

  ScratchFolder folder;
  ReportViewer viewer{folder};
};

TEST_F(Reports, OfSamples) {
  folder.write("a.toml", ground_scenario(9));
  expect_report("simulate a.toml", "sim", {"9 s of samples", "Sky", "Spectrum", "Sample values"});
  const std::string samples = " sim/samples.sigmf-meta --signals gps-l1ca ";
  expect_report("acquire" + samples, "found", {"The strongest: gps-l1ca", "The weakest", "Spectrum"});
  EXPECT_THAT(viewer.verdict(), HasSubstr(fmt::format("found {} signals", summary("found").at("detections").size())));
  expect_report("snapshot sim/navigation.rnx --near=52,4" + samples, "moment", {"° N, 4.", "Satellites used", "Sky"});
  expect_report("receive --nav sim/navigation.rnx" + samples, "out",
                {"gave positions", "From above", "C/N₀", "Phase loop errors", "Code loop errors", "Sky", "Spectrum"});
  EXPECT_THAT(viewer.verdict(), testing::ContainsRegex("(52\\.000|51\\.999)...° N"));

  const std::string misread = " raw --format cu8 --rate 2.6M --signals gps-l1ca";
  succeed("head -c 1500000 sim/samples.sigmf-data > raw");
  expect_report("receive" + misread, "none", {"Failed", "--format", "Spectrum", "Sample values"}, 1);
  expect_report("snapshot sim/navigation.rnx --near=40,40" + samples, "astray", {"Failed", "No fix", "Spectrum"}, 1);
  succeed("head -c 100000 /dev/zero > raw");
  expect_report("acquire" + misread, "empty", {"Failed", "no satellite found", "Sample values"}, 1);
}

TEST_F(Reports, OfPositionsWithTheFilesTextAsText) {
  folder.write("a.toml", R"(version = 1
start_gps = 2024-03-01T12:00:00
duration_s = 3600
signals = ["gps-l1ca", "gps-l2c"]
receiver.site = { latitude_deg = 52.0, longitude_deg = 4.4 }
observations.interval_s = 30)");
  succeed("perigee simulate a.toml -o sim && sed '1a seed = 2' a.toml > b.toml && perigee simulate b.toml -o base");
  std::string observations = read_file(folder / "sim/observations.rnx");
  observations.replace(observations.find("MARKER NAME") - 60, markup.size(), markup);
  folder.write("<b>.rnx", observations);

  const std::string files = "position '<b>.rnx' sim/products/* ";
  expect_report(files, "ppp", {markup + ": static PPP", "<b>.rnx", "Convergence", "Sky", "Phase residuals"});
  EXPECT_NEAR(viewer.length_m("° E,"), summary("ppp").at("position").at("height_m"), 1e-3);
  EXPECT_THAT(read_file(folder / "ppp/solution.kml"), HasSubstr("<name>&lt;/script&gt;&lt;!--&lt;img"));
  expect_report(files + "--mode spp", "spp", {"point positioning", "From above", "Code residuals"});
  expect_report("position sim/observations.rnx sim/navigation.rnx --base base/observations.rnx --motion kinematic",
                "rtk",
                {"kinematic RTK", "Baseline", "Status", "To worry about", "the base's position is its header's"});
  expect_report("compare spp/solution.csv sim/truth.csv", "errors", {"from the reference", "From above"});
  EXPECT_NEAR(viewer.length_m("The solution is"), summary("errors").at("rms_3d_m"), 0.006);
  expect_report("position sim/observations.rnx sim/navigation.rnx --mode ppp", "ppp", {"Failed", "PPP needs"}, 1);

  const Outcome refused = run(folder, "perigee compare spp/solution.csv sim/truth.csv -o spp");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("give -o spp/compare"));
  EXPECT_EQ(summary("spp").at("command"), "position");
}

TEST_F(Reports, OfOrbits) {
  folder.write("a.toml", R"(version = 1
start_gps = 2024-03-01T00:00:00
duration_s = 5400
signals = ["gps-l1ca", "gps-l2c"]
observations.interval_s = 30
formation = [{ name = "leader", offset_rac_m = [0, 200e3, 0] }]
[receiver]
name = "trailer"
spacecraft = "grace-a"
orbit = { height_m = 490e3, inclination_deg = 89 })");
  expect_report("simulate a.toml", "sim", {"2 receivers", "Ground track", "leader"});
  const std::string files = " sim/trailer/observations.rnx sim/products/* ";
  expect_report("orbit" + files, "smooth",
                {"reduced-dynamic orbit", "Kinematic points", "Ground track", "Empirical accelerations", "Tracks"});
  EXPECT_NEAR(viewer.length_m("Phase residuals"), summary("smooth").at("residual_rms_m").at("phase"), 1e-4);
  expect_report("orbit --method kinematic" + files, "free", {"kinematic orbit", "less a smooth orbit"});
  expect_report("orbit --method filter sim/navigation.rnx" + files, "filter", {"forward only", "Phase innovations"});
  expect_report("orbit --method dynamic free/orbit.sp3", "fit", {"The given positions less the orbit"});
  expect_report("baseline" + files + "sim/leader/observations.rnx", "pair", {"trailer to leader", "Length"});
  expect_report("calibrate --degree 4" + files, "maps", {"GPS phase variations", "The transmitters", "1 of 1 day"});
  expect_report("check smooth/orbit.sp3 free/orbit.sp3", "checked", {"Kinematic less smooth", "share errors"});
  expect_report("compare free/orbit.sp3 sim/trailer/truth.sp3", "errors", {"RMS along-track", "high-pass"});
  EXPECT_NEAR(viewer.length_m("The orbit is"), summary("errors").at("orbit").at("rms_3d_m"), 1e-4);
}

TEST_F(Reports, ShowMarkupAnywhereAsTextAndZoomTogether) {
  const json text{{"label", markup}, {"unit", markup}};
  const json time{{"time", "2024-03-01T00:00:00"}};
  const json line{{"name", markup}, {"x", {0, 3600, 7200}}, {"y", {1, 3, 2}}};
  const json cards{{{"kind", "plot"}, {"title", markup}, {"note", markup}, {"x", time}, {"y", text}, {"lines", {line}}},
                   {{"kind", "plot"}, {"title", "follower"}, {"x", time}, {"lines", {line}}},
                   {{"kind", "plot"},
                    {"title", "names"},
                    {"x", {{"names", {markup}}}},
                    {"lines", {{{"style", "bars"}, {"y", {1}}}}}},
                   {{"kind", "table"},
                    {"title", "links"},
                    {"columns", {markup}},
                    {"rows", {{{{"text", markup}, {"link", "javascript:x"}}}}}}};
  const json document{{"title", markup},
                      {"verdict", {{"headline", markup}, {"worries", {markup}}}},
                      {"sections", {{{"title", markup}, {"cards", cards}}}},
                      {"summary", {{"settings", {{markup, markup}}}}}};
  create_directory(folder / "page");
  folder.write("page/report.html", apps::report::page_from_json(document.dump()));
  viewer.expect_report("page", {markup});

  const auto labels = [&] { return viewer.evaluate("document.querySelectorAll('.plot')[1].innerText"); };
  EXPECT_THAT(labels(), HasSubstr("01:50"));
  const double y = std::stod(viewer.evaluate("document.querySelector('.plot').getBoundingClientRect().y")) + 100;
  viewer.drag(200, y, 600, y);
  EXPECT_THAT(labels(), testing::AllOf(HasSubstr("00:30"), Not(HasSubstr("01:50"))));
  EXPECT_EQ(viewer.evaluate("document.images.length"), "0");
  EXPECT_EQ(viewer.evaluate("document.querySelector('a').protocol"), "file:");
  EXPECT_EQ(viewer.complaints(), "");
}

// Of an input's text, only a signal's letter and a laser station's number get into a CSV file.
TEST(Spreadsheets, GetNoFormulaAndNoCellFromAnInputsText) {
  SKIP_WITHOUT_DATA();
  const ScratchFolder folder;
  const Outcome outcome = run(folder, R"(
    zcat $DATA/ground/wtzr*/WTZR* | sed '/OBS TYPES/s/\([CLDS]\)1C/\11,/g; /OBS TYPES/s/\([CLDS]\)2W/\12"/g' > a.rnx &&
    perigee info a.rnx --series signals.csv &&
    zcat $DATA/models/slr/*.npt.gz | sed 's/^[hH]2 /&=1+1 @A,1 /' > a.npt &&
    perigee check a.npt $DATA/models/slr/*cpf* $DATA/models/slr/S* --residuals ranges.csv -o out)");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(read_file(folder / "signals.csv"),
              testing::AllOf(HasSubstr(",1?,"), HasSubstr(",2?,"), Not(HasSubstr("\""))));
  EXPECT_THAT(read_file(folder / "ranges.csv"),
              testing::AllOf(HasSubstr(",7941,"), Not(testing::ContainsRegex("[=@]"))));
  ReportViewer(folder).expect_report("out", {"laser ranges to lageos2", "7941 =1+1 @A,1 MATM"});
}

}  // namespace
}  // namespace perigee::test
