// The program on recordings that other people made.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/constants.hpp"
#include "nav/frames/geodetic.hpp"
#include "tests/system/program.hpp"

namespace perigee::test {
namespace {

using Ecef = nav::Position<nav::Itrf>;
using testing::HasSubstr;

struct OffAir {
  const char* name;
  /// The end of its name in truth.csv.
  std::string file;
  std::string arguments;
  double doppler_tolerance_hz = 50;
};

void PrintTo(const OffAir& recording, std::ostream* out) { *out << recording.name; }

class OffAirRecording : public testing::TestWithParam<OffAir> {};

TEST_P(OffAirRecording, ShowsEveryFirmSatellite) {
  SKIP_WITHOUT_DATA();
  const ScratchFolder folder;
  const Outcome outcome = run(folder, "perigee acquire --json $DATA/if/" + GetParam().arguments);
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto detections = nlohmann::json::parse(outcome.out).at("detections");

  int firm = 0;
  for (const CsvRow& row : read_csv(data_file("data/if/truth.csv"))) {
    const int prn = std::stoi(row.at("prn"));
    const bool is_gps = row.at("signal") == "L1CA" && prn <= 32;
    if (!row.at("file").ends_with(GetParam().file) || row.at("class") != "firm" ||
        !(is_gps || row.at("signal").starts_with("E1")))
      continue;
    SCOPED_TRACE(row.at("signal") + " " + row.at("prn"));
    const auto found = std::find_if(detections.begin(), detections.end(), [&](const auto& detection) {
      return detection.at("prn") == prn && detection.at("signal") == (is_gps ? "gps-l1ca" : "gal-e1");
    });
    ASSERT_NE(found, detections.end());
    EXPECT_NEAR(found->at("doppler_hz"), std::stod(row.at("doppler_hz")), GetParam().doppler_tolerance_hz);
    EXPECT_NEAR(found->at("code_offset_ms"), std::stod(row.at("code_offset_ms")), 0.5 / 1023);
    EXPECT_NEAR(found->at("cn0_dbhz"), std::stod(row.at("cn0_dbhz")), 3);
    ++firm;
  }
  EXPECT_GE(firm, 6);
}

INSTANTIATE_TEST_SUITE_P(
    , OffAirRecording,
    testing::Values(
        OffAir{"PocketComplex", "L1_20211202_084700_4MHz_IQ.bin",
               "pocketsdr/L1_20211202* --format ci8 --rate 4M --invert-spectrum"},
        OffAir{"PocketReal", "L1_20211125_004000_12MHz_I.bin",
               "pocketsdr/L1_20211125* --format ri8 --rate 12M --center 1572.42M"},
        OffAir{"Jrc", "150408_125245_UTC.dat", "ion_jrc/*.xml --start 0.04"},
        OffAir{"IfenFirst", "ANT0_f1575420000.stream", "ion_ifen/*.smfx"},
        OffAir{"IfenSecond", "ANT1_f1575420000.stream", "ion_ifen/*.smfx --stream ANT1-E1L1"},
        OffAir{"Codc", "20170911_1118Z.dat", "ion_codc/*.sdrx"},
        OffAir{"Cttc", "4Msps_4ms.dat", "gnss_sdr/GSoC* --format cf32_le --rate 4M", 200},
        OffAir{"Flight", "flight.stream",
               "flight/*.stream --format ri2 --encoding TC --lsb-first --rate 20.48M --center 1569920001.526"}));

Ecef position_of(const CsvRow& row) {
  return {std::stod(row.at("x_m")), std::stod(row.at("y_m")), std::stod(row.at("z_m"))};
}

void expect_at_ground_site(const Ecef& position) {
  const nav::Geodetic site{55.5 * radians_per_degree, 8.45 * radians_per_degree, 60};
  const nav::Enu error_m = nav::LocalFrame(site).to_enu(position - nav::to_position(site));
  EXPECT_LT(std::hypot(error_m.east, error_m.north), 2);
  EXPECT_LT(std::abs(error_m.up), 6);
}

/// The mean of the rows of an rnx2rtkp solution in Earth-fixed coordinates.
Ecef mean_of_rtklib(const std::string& text, int& rows) {
  std::istringstream lines(text);
  Ecef sum;
  for (std::string line, date, time; std::getline(lines, line);) {
    Ecef row;
    if (line.starts_with('%') || !(std::istringstream(line) >> date >> time >> row.x >> row.y >> row.z)) continue;
    sum = sum + row;
    ++rows;
  }
  return (1.0 / rows) * sum;
}

TEST(IndependentRecording, OnTheGroundIsPlacedByUsAndByRtklib) {
  SKIP_WITHOUT_DATA();
  const ScratchFolder folder;
  const Outcome outcome = run(folder, "perigee receive $DATA/independent/ground*.ci1 --format ci1 --rate 4M -o .");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const auto rows = read_csv(folder / "solution.csv");
  ASSERT_GE(rows.size(), 38);
  for (const CsvRow& row : rows) expect_at_ground_site(position_of(row));
  EXPECT_EQ(rows.back().at("systems"), "GE");
  EXPECT_EQ(rows.back().at("satellites"), "18");
  EXPECT_THAT(read_file(folder / "observations.rnx"), HasSubstr("> 2020 06 25 12 12 31.0000000  0 18"));

  // Without a model RTKLIB would leave the whole atmosphere in the height.
  folder.write("rtklib.conf",
               "pos1-navsys=9\npos1-ionoopt=brdc\npos1-tropopt=saas\npos1-elmask=5\nout-solformat=xyz\n");
  const Outcome rtklib = run(folder, "rnx2rtkp -k rtklib.conf -p 0 observations.rnx navigation.rnx");
  ASSERT_EQ(rtklib.status, 0) << rtklib.err;
  int solved = 0;
  expect_at_ground_site(mean_of_rtklib(rtklib.out, solved));
  EXPECT_GE(solved, 38);
}

TEST(IndependentRecording, AWrongRateOrCentreIsNamed) {
  SKIP_WITHOUT_DATA();
  const ScratchFolder folder;
  const std::string receive = "perigee receive $DATA/independent/ground*.ci1 --format ci1 -o . ";
  EXPECT_THAT(run(folder, receive + "--rate 4.096M").err, HasSubstr("give --rate 4000000"));
  EXPECT_THAT(run(folder, receive + "--rate 4M --center 1575M").err, HasSubstr("give --center 1575420000"));
}

TEST(IndependentRecording, InOrbitIsPlacedWithinFiveMetres) {
  SKIP_WITHOUT_DATA();
  const ScratchFolder folder;
  const Outcome outcome =
      run(folder, "perigee receive $DATA/independent/leo*.ci1 --format ci1 --rate 2.5M --dynamics orbit -o .");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("the date 2022-01-01 is a guess"));

  const auto truth = read_csv(data_file("data/independent/leo_truth.csv"));
  const GpsTime start = GpsTime::from_calendar({2022, 1, 1, 3, 59, 48});
  const auto rows = read_csv(folder / "solution.csv");
  ASSERT_GE(rows.size(), 36);
  for (const CsvRow& row : rows) {
    const double elapsed_s = (GpsTime::from_calendar(parse_iso8601(row.at("time_gps")).value()) - start).count();
    ASSERT_NEAR(elapsed_s, std::round(elapsed_s), 1e-6);
    EXPECT_LT(norm(position_of(row) - position_of(truth.at(10 * std::lround(elapsed_s)))), 5) << elapsed_s;
  }
  EXPECT_EQ(rows.back().at("satellites"), "13");
}

}  // namespace
}  // namespace perigee::test
