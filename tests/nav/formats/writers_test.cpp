#include <gmock/gmock.h>

#include <sstream>

#include "core/constants.hpp"
#include "nav/formats/rinex_observation_writer.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/solution_csv.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using fixture::noon;
using testing::HasSubstr;

class RinexObservations : public testing::Test {
 protected:
  /// What the epoch adds to the file, which is still open.
  std::string write(std::vector<Observation> observations, GpsTime time = noon()) {
    const std::size_t before = test::read_file(folder / "o.rnx").size();
    writer.write({time, std::move(observations)});
    return test::read_file(folder / "o.rnx").substr(before);
  }

  static Observation phase(std::optional<double> cycles, bool lock_lost = false) {
    return {.satellite = {System::gps, 7}, .phase_cycles = cycles, .lock_lost = lock_lost};
  }

  test::ScratchFolder folder;
  RinexObservationWriter writer{
      folder / "o.rnx",
      {.marker = "caf\xC3\xA9\n" + std::string(80, 'x'),
       .interval = Seconds{0.1},
       .codes = {{System::gps, {{'1', 'C'}}}, {System::galileo, {{'1', 'C'}, {'5', 'Q'}, {'6', 'C'}, {'7', 'Q'}}}},
       .first_time = noon()}};
};

TEST_F(RinexObservations, HeaderHasTheMandatoryRecordsInTheirColumns) {
  const std::string header = test::read_file(folder / "o.rnx");
  std::istringstream lines(header);
  std::set<std::string> labels;
  for (std::string line; std::getline(lines, line);) {
    ASSERT_EQ(line.size(), 80U);
    labels.insert(line.substr(60, line.find_last_not_of(' ') - 59));
  }
  EXPECT_THAT(labels, testing::IsSupersetOf({"RINEX VERSION / TYPE", "PGM / RUN BY / DATE", "MARKER NAME",
                                             "MARKER TYPE", "OBSERVER / AGENCY", "REC # / TYPE / VERS", "ANT # / TYPE",
                                             "APPROX POSITION XYZ", "ANTENNA: DELTA H/E/N", "SYS / PHASE SHIFT",
                                             "GLONASS SLOT / FRQ #", "GLONASS COD/PHS/BIS", "END OF HEADER"}));
  EXPECT_THAT(header, HasSubstr("     3.05           OBSERVATION DATA    M "));
  EXPECT_THAT(header, HasSubstr("E   16 C1C L1C D1C S1C C5Q L5Q D5Q S5Q C6C L6C D6C S6C C7Q  SYS / # / OBS TYPES \n"
                                "       L7Q D7Q S7Q  "));
  EXPECT_THAT(header, HasSubstr("  2020     6    25    12     0    0.0000000     GPS         TIME OF FIRST OBS"));
}

TEST_F(RinexObservations, EpochHasItsValuesAndFlagsInTheirColumns) {
  EXPECT_EQ(write({{{System::gps, 7}, {'1', 'C'}, 0, 21'234'567.8912, -111'222'333.4446, -1234.5, 42.25, true},
                   {{System::galileo, 11}, {'5', 'Q'}, 0, 23e6},
                   {{System::beidou, 1}, {'2', 'I'}, 0, 38e6}},
                  noon() + Seconds{59.99999999}),
            "> 2020 06 25 12 01  0.0000000  0  2\n"
            "G07  21234567.891 7-111222333.44517     -1234.500 7        42.250\n"
            "E11" +
                std::string(64, ' ') + "  23000000.000\n");
  EXPECT_EQ(write({}), "");
}

TEST_F(RinexObservations, ValuesThatDoNotFitLeaveTheColumnsIntact) {
  EXPECT_THAT(write({{{System::gps, 7}, {'1', 'C'}, 0, 1e10, NAN, 5.0, INFINITY}}),
              testing::EndsWith("G07" + std::string(32, ' ') + "         5.000\n"));
  EXPECT_THAT(write({phase(-999'999'999.0)}), testing::EndsWith("-999999999.000\n"));
  EXPECT_THAT(write({phase(-1'000'000'001.25)}), testing::EndsWith("        -1.2501\n"));
  EXPECT_THAT(write({phase(-1'000'000'003.5)}), testing::EndsWith("        -3.500\n"));
}

TEST_F(RinexObservations, LossOfLockWaitsForTheNextPhase) {
  write({phase(std::nullopt, true)});
  EXPECT_THAT(write({phase(1.5)}), testing::EndsWith(" 1.5001\n"));
  EXPECT_THAT(write({phase(2.5)}), testing::EndsWith(" 2.500\n"));
}

TEST(GlonassObservations, JoinTheHeaderAsTheyAreFound) {
  const test::ScratchFolder folder;
  for (const double version : {3.05, 4.0}) {
    RinexObservationWriter writer(
        folder / "o.rnx", {.version = version, .codes = {{System::glonass, {{'2', 'C'}}}}, .first_time = noon()});
    const std::size_t header_size = test::read_file(folder / "o.rnx").size();
    for (int slot = 1; slot <= 32; ++slot) {
      const double carrier_hz = 1246e6 + 437.5e3 * (slot % 14 - 7);
      writer.write({noon() + Seconds{slot}, {{{System::glonass, slot}, {'2', 'C'}, carrier_hz, 2e7}}});
      const ObservationFile file = read_rinex_observations(folder / "o.rnx");
      ASSERT_EQ(std::ssize(file.header.glonass_channels), slot);
      ASSERT_EQ(std::ssize(file.epochs), slot);
      ASSERT_EQ(file.epochs.back().observations.at(0).carrier_hz, carrier_hz);
      ASSERT_EQ(test::read_file(folder / "o.rnx").find('>'), header_size);
    }
  }
}

TEST(SolutionCsv, HasACellForEachColumnWithOrWithoutAVelocity) {
  const test::ScratchFolder folder;
  SolutionCsvWriter writer(folder / "solution.csv");
  PointSolution solution{.time = noon() - Seconds{1.5e-6},
                         .position = to_position({0, 90 * radians_per_degree, 60}),
                         .covariance = {{{{1, 0, 0}, {0, 9, 0}, {0, 0, 4}}}},
                         .clock_offset_s = 1.5e-6,
                         .dop = {.position = 1.75},
                         .used = {{System::galileo, 3}, {System::gps, 1}, {System::gps, 2}}};
  writer.write(solution);
  solution.motion = Motion{.velocity = {1, -2, 7700}, .clock_drift = 2e-5};
  writer.write(solution);

  EXPECT_THAT(test::read_file(folder / "solution.csv"),
              HasSubstr("\n2020-06-25T11:59:59.999998500,0.0000,6378197.0000,0.0000,single,0.000000000,90.000000000,"
                        "60.0000,,,,0.000001500000,,3,GE,1.75,1.0000,2.0000,3.0000,,,\n"));
  const test::CsvRow row = test::read_csv(folder / "solution.csv").at(1);
  EXPECT_EQ(row.at("vz_mps"), "7700.0000");
  EXPECT_EQ(row.at("clock_drift"), "2.000000e-05");
  EXPECT_EQ(row.at("sigma_up_m"), "3.0000");
}

}  // namespace
}  // namespace perigee::nav
