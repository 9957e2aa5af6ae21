// The writers and readers that the simulator needs.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/error.hpp"
#include "nav/formats/almanac_files.hpp"
#include "nav/formats/antex.hpp"
#include "nav/formats/bias_sinex.hpp"
#include "nav/formats/eop.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/number_text.hpp"
#include "nav/formats/product_writers.hpp"
#include "nav/formats/rinex_clock.hpp"
#include "nav/formats/sp3.hpp"
#include "nav/formats/sp3_writer.hpp"
#include "nav/formats/track_files.hpp"
#include "nav/frames/geodetic.hpp"
#include "nav/spacecraft/spacecraft_file.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

const GpsTime noon = GpsTime::from_calendar({2024, 12, 31, 12});
constexpr SatelliteId g07{System::gps, 7};

class SimulationFiles : public testing::Test {
 protected:
  test::ScratchFolder folder;
  std::filesystem::path path = folder / "file";
};

TEST(NumberText, IsWhatPrintfGives) {
  for (const double value : {0.0, -0.0004, 0.9996, -12.3456, 23'456'789.0123, 9'999'999'999.998}) {
    std::string text = "x";
    append_fixed<3>(text, value, 14);
    append_scientific(text, value * 1e-7);
    EXPECT_EQ(text, fmt::format("x{:14.3f}{:19.12E}", value, value * 1e-7));
  }
}

TEST_F(SimulationFiles, AnSp3ByEpochsIsTheSameAsOneAtOnce) {
  OrbitTable table{.frame = "ITRF", .agency = "SIM", .interval = Seconds{300}, .tracks = {{"G07", {}}}};
  Sp3Writer writer(path, table, noon, 2, false);
  for (const GpsTime time : {noon, noon + table.interval}) {
    table.tracks["G07"].push_back({time, Position<Itrf>{2e7, 1e7, -5e6}, {}, 1e-4});
    writer.write(time, {table.tracks["G07"].back()});
  }
  write_sp3(folder / "whole", table);
  EXPECT_EQ(test::read_file(path), test::read_file(folder / "whole"));
}

TEST_F(SimulationFiles, ClocksBiasesAndEarthRotationComeBack) {
  RinexClockWriter(path, "SIM", std::array{g07}, noon)
      .write(noon, std::array{RinexClockWriter::Clock{g07, -1.234567890123e-4}});
  EXPECT_EQ(identify_file(path), FileKind::rinex_clock);
  EXPECT_EQ(read_rinex_clock(path).tracks.at(g07).at(0).offset_s, -1.234567890123e-4);

  const TimeSpan span{noon, noon + Seconds{seconds_per_day}};
  write_bias_sinex(
      path,
      {.code = {{g07, {'2', 'L'}, span, -1.5}}, .phase = {{g07, {'1', 'C'}, span, 0.04}}, .antenna_model = "IGS20"},
      "SIM", span);
  const BiasList biases = read_bias_sinex(path);
  EXPECT_NEAR(biases.code.at(0).bias_m, -1.5, 1e-5);
  EXPECT_NEAR(biases.phase.at(0).bias_m, 0.04, 1e-5);
  EXPECT_EQ(biases.code.at(0).valid, span);
  EXPECT_EQ(biases.antenna_model, "IGS20");

  write_erp(path, {{from_utc_mjd(60'675), {1e-6, -2e-6, -0.3, 1e-3}}});
  EXPECT_EQ(identify_file(path), FileKind::erp);
  const EopSample row = read_erp(path).at(0);
  EXPECT_EQ(row.time, from_utc_mjd(60'675));
  EXPECT_NEAR(row.values.pole_y_rad, -2e-6, 1e-11);
  EXPECT_NEAR(row.values.ut1_minus_utc_s, -0.3, 1e-7);
}

TEST_F(SimulationFiles, RealAntennasComeBack) {
  SKIP_WITHOUT_DATA();
  const auto antennas = read_antex(test::data_file("data/formats/antex/igs20-small.atx.gz"));
  write_antex(path, antennas, "a copy");
  const auto copies = read_antex(path);
  ASSERT_EQ(copies.size(), antennas.size());
  const auto contents = [](const Antenna& a) {
    const PhasePattern& p = a.patterns.back();
    return std::tuple{a.type,
                      a.radome,
                      a.svn,
                      a.valid.first.whole_seconds(),
                      a.patterns.size(),
                      p.band,
                      p.offset_x_m,
                      p.offset_y_m,
                      p.zenith_step_rad,
                      p.by_zenith_m,
                      p.by_azimuth_and_zenith_m};
  };
  for (std::size_t i = 0; i < antennas.size(); ++i)
    EXPECT_TRUE(contents(copies[i]) == contents(antennas[i])) << antennas[i].type;
}

TEST_F(SimulationFiles, BuiltInSpacecraftComeBack) {
  for (const char* name : {"grace-a", "sentinel-6a"}) {
    const Spacecraft spacecraft = *built_in_spacecraft(name);
    const Spacecraft copy = parse_spacecraft(format_spacecraft(spacecraft), name);
    EXPECT_EQ(summarise(copy).notes, summarise(spacecraft).notes);
    EXPECT_EQ(summarise(copy).counts, summarise(spacecraft).counts);
    EXPECT_LT(norm(copy.shape.plates.back().normal - spacecraft.shape.plates.back().normal), 1e-11);
    EXPECT_EQ(copy.antenna.phase_centres.back().offset, spacecraft.antenna.phase_centres.back().offset);
    EXPECT_NEAR(copy.attitude_law_at(noon).yaw_rad, spacecraft.attitude_law_at(noon).yaw_rad, 1e-11);
  }
}

TEST_F(SimulationFiles, AnNmeaLogPlaysFromTheStart) {
  const std::string first = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n";
  const auto track = read_track(folder.write("log", "38,E*00\n" + first +
                                                        "$GPGSA,A,3\n$GNGGA,123520,,,,,0,00,,,M,,M,,\n"
                                                        "$GNGGA,123600.5,3352.500,S,07000.600,W,4,08,0.9,10,M,,M,,\n"),
                                noon);
  ASSERT_EQ(track.size(), 2);
  EXPECT_EQ(track[0].time, noon);
  EXPECT_NEAR((track[1].time - noon).count(), 41.5, 1e-9);
  EXPECT_LT(norm(track[0].position -
                 to_position({48.1173 * radians_per_degree, (11 + 31.0 / 60) * radians_per_degree, 592.3})),
            1e-6);
  EXPECT_LT(norm(track[1].position - to_position({-33.875 * radians_per_degree, -70.01 * radians_per_degree, 10})),
            1e-6);

  for (const auto& mistake : std::vector<std::array<std::string, 2>>{
           {first + "$GPGGA,123518,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,",
            "log:2: this position is not later"},
           {first + "$GPGGA,123520,48\n" + first, "log:2: the sentence is cut short"},
           {first + "$GPGGA,123520,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47",
            "log:2: the checksum is wrong"},
           {first, "fewer than two positions"},
           {"time_s,x_m,y_m,z_m\n0,6378,0,0\n", "log:2: this position is neither on the Earth nor near it"},
           {"time_s,latitude_deg,longitude_deg,height_m\n0,100,0,0\n", "log:2: latitude 100"}}) {
    EXPECT_THAT([&] { (void)read_track(folder.write("log", mistake[0]), noon); },
                ThrowsMessage<DataError>(HasSubstr(mistake[1])));
  }
}

TEST_F(SimulationFiles, AnNmeaLogMayHaveABannerRepeatedFixesAndACutEnd) {
  const std::string log =
      "Logger 2.1\nport open, 9600 baud\n\nready\n"
      "$GPGGA,123517,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,\n"
      "$GNGGA,123517,4807.038,N,01131.000,E,1,12,0.7,545.4,M,46.9,M,,\n"
      "$GPGGA,123518,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,\n";
  const std::string last = "$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47";
  for (std::size_t length = 0; length <= last.size(); ++length) {
    const auto track = read_track(folder.write("log", log + last.substr(0, length)), noon);
    EXPECT_EQ(track.at(1).time, noon + Seconds{1}) << length;
    EXPECT_EQ(track.back().position, track.front().position) << length;
  }
}

TEST_F(SimulationFiles, AlmanacsGetTheNearestEra) {
  EXPECT_THAT([&] { (void)read_almanac(folder.write("a", "***\nID: 01\nEccentricity: 0\n"), noon); },
              ThrowsMessage<DataError>(HasSubstr("a:3: the line that begins with 'health'")));
  EXPECT_THAT([&] { (void)read_almanac(folder.write("a", "hello\n"), noon); },
              ThrowsMessage<DataError>(HasSubstr("neither a YUMA nor a SEM")));
  SKIP_WITHOUT_DATA();
  const auto yuma = read_almanac(test::data_file("data/formats/almanac/20160331.alm.gz"), noon);
  EXPECT_EQ(yuma.at(0).toa, GpsTime::from_week(1024 + 866, 589'824));
  EXPECT_EQ(yuma.at(0).sqrt_a, 5153.602051);
  const auto sem = read_almanac(test::data_file("data/formats/almanac/current.al3.gz"), noon + Seconds{3e8});
  EXPECT_EQ(sem.size(), 31);
  EXPECT_EQ(sem.at(0).toa, GpsTime::from_week(2048 + 862, 319'488));
  EXPECT_NEAR(sem.at(0).inclination_rad, yuma.at(0).inclination_rad, 1e-3);
}

}  // namespace
}  // namespace perigee::nav
