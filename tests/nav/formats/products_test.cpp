#include <gmock/gmock.h>

#include <cmath>
#include <complex>
#include <functional>

#include "core/carrier.hpp"
#include "core/constants.hpp"
#include "core/error.hpp"
#include "nav/formats/antex.hpp"
#include "nav/formats/bernese_dcb.hpp"
#include "nav/formats/bias_sinex.hpp"
#include "nav/formats/blq.hpp"
#include "nav/formats/eop.hpp"
#include "nav/formats/ionex.hpp"
#include "nav/formats/orbex.hpp"
#include "nav/formats/rinex_clock.hpp"
#include "nav/formats/rinex_header.hpp"
#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/sinex.hpp"
#include "nav/formats/sp3.hpp"
#include "nav/products/antenna_catalogue.hpp"
#include "nav/products/bias_table.hpp"
#include "nav/products/ocean_loading_search.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using Path = std::filesystem::path;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr SatelliteId g01{System::gps, 1};
constexpr SatelliteId e01{System::galileo, 1};
constexpr double metres_per_ns = speed_of_light_mps * 1e-9;
constexpr double degree = radians_per_degree;

GpsTime gps(const Calendar& calendar) { return GpsTime::from_calendar(calendar); }
Path data(const std::string& name) { return test::data_file("data/" + name); }
std::string labelled(std::string_view content, std::string_view label) { return rinex_header_line(content, label); }

// Small made-up files.

const std::string sp3_text =
    "#dV2021  3  4  0  0  0.00000000       3 ORBIT IGS14 FIT TEST\n"
    "## 2147 345600.00000000   900.00000000 59277 0.0000000000000\n"
    "%c M  cc UTC ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc\n"
    "*  2021  3  4  0  0  0.00000000\n"
    "P  7  20000.000001 -10000.000002  12000.000003    123.456789              EP  MP\n"
    "V  7  10000.000000  20000.000000 -30000.000000 999999.999999\n"
    "PL09      0.000000      0.000000      0.000000 999999.999999\n"
    "EOF\n";

const std::string clock_text = labelled("     3.00           C", "RINEX VERSION / TYPE") +
                               labelled("WL G01  2021  3  4 12  0  0.000000  1   -0.125000E+01  0102", "COMMENT") +
                               labelled("", "END OF HEADER") +
                               "AS G01  2021  3  4  0  0 30.000000  4    0.200000000000E-03  0.100000000000E-10\n"
                               " 0.100000000000E-11  0.100000000000E-13\n"
                               "AR ABCD 2021  3  4  0  0  0.000000  1    0.500000000000E-03\n"
                               "AS G01  2021  3  4  0  0  0.000000  1   -0.100000000000D-03\n";

const std::string antex_text =
    labelled("     1.4            M", "ANTEX VERSION / SYST") + labelled("A", "PCV TYPE / REFANT") +
    labelled("", "END OF HEADER") + labelled("", "START OF ANTENNA") +
    labelled("MADE UP         NONE", "TYPE / SERIAL NO") + labelled("    90.0", "DAZI") +
    labelled("     0.0  80.0  80.0", "ZEN1 / ZEN2 / DZEN") + labelled("   G01", "START OF FREQUENCY") +
    labelled("      1.00      2.00     30.00", "NORTH / EAST / UP") +
    "   NOAZI    0.00    5.00\n     0.0    0.00    2.00\n    90.0    0.00    4.00\n   180.0    0.00    6.00\n"
    "   270.0    0.00    8.00\n   360.0    0.00    2.00\n" +
    labelled("   G01", "END OF FREQUENCY") + labelled("", "END OF ANTENNA");

const std::string bias_text =
    "%=BIA 1.00 TST 2021:064:00000 TST 2021:063:00000 2021:065:00000 A 00000004\n+BIAS/SOLUTION\n"
    " OSB  G063 G01           L1C       2021:063:00000 2021:063:86400 cyc                 0.5000      0.0001\n"
    " OSB  G063 G01           L1C       2021:064:00000 2021:065:00000 ns                  2.0000      0.0001\n"
    " OSB  G063 G01           C1W       2021:063:00000 2021:065:00000 ns                  3.0000      0.0001\n"
    " OSB  G063 G01 ABCD      C2W       2021:063:00000 2021:065:00000 ns                 99.0000      0.0001\n"
    "-BIAS/SOLUTION\n%=ENDBIA\n";

const std::string dcb_text =
    "MONTHLY SOLUTION, YEAR 2020, MONTH 12\nDIFFERENTIAL (P2-C2) CODE BIASES FOR SATELLITES:\n"
    "***   ****************    *****.***   *****.***\nG01                           1.500       0.001\n";

const std::string erp_text =
    "version 2\n  MJD Xpole Ypole UT1-TAI LOD\n"
    "59277.50 100000 400000 -371000000 10000 1 1 1 1 0 0 0 2000 -1000 1 1\n";

const std::string c04_text =
    "# YR MM DD HH MJD x y UT1-UTC dX dY xrt yrt LOD\n"
    "2016 12 31 0 57753.00 0.1 0.3 -0.4000 0.0002 0.0001 0 0 0.001 0.1\n"
    "2017  1  1 0 57754.00 0.2 0.3  0.5990 0.0002 0.0001 0 0 0.001 0.1\n";

const std::string blq_row = "  .001 .002 .003 .004 .005 .006 .007 .008 .009 .010 .011\n";
const std::string blq_text = "$$ made up\n  ABCD\n" + blq_row + blq_row + blq_row + blq_row + blq_row + blq_row;

const std::string sinex_text =
    "%=SNX 2.02 TST 21:064:00000 TST 21:063:00000 21:064:00000 P     3 2 S\n+SOLUTION/ESTIMATE\n"
    "     1 STAX   ABCD  A    1 21:063:43200 m    2  4.00000000000000e+06 1.00000e-03\n"
    "     2 STAY   ABCD  A    1 21:063:43200 m    2  1.00000000000000e+06 1.00000e-03\n"
    "     3 STAZ   ABCD  A    1 21:063:43200 m    2  4.80000000000000e+06 1.00000e-03\n"
    "-SOLUTION/ESTIMATE\n%ENDSNX\n";

const std::string orbex_text =
    "%=ORBEX  0.09\n FRAME_TYPE          ECEF\n+EPHEMERIS/DATA\n"
    "## 2021 03 04 00 00 00.0 1\n ATT G01              4 1.0 0.0 0.0 0.0\n"
    "## 2021 03 04 00 00 30.0 1\n ATT G01              4 -0.70710678 0.0 0.0 0.70710678\n-EPHEMERIS/DATA\n";

std::string ionex_map(std::string_view epoch, const std::string& row) {
  return labelled("     1", "START OF TEC MAP") + labelled(epoch, "EPOCH OF CURRENT MAP") +
         labelled("    10.0   0.0  60.0  30.0 429.0", "LAT/LON1/LON2/DLON/H") + row +
         labelled("   -10.0   0.0  60.0  30.0 429.0", "LAT/LON1/LON2/DLON/H") + row +
         labelled("     1", "END OF TEC MAP");
}

const std::string ionex_text =
    labelled("     1.0            I", "IONEX VERSION / TYPE") + labelled("  6371.0", "BASE RADIUS") +
    labelled("   429.0 429.0   0.0", "HGT1 / HGT2 / DHGT") + labelled("    10.0 -10.0 -20.0", "LAT1 / LAT2 / DLAT") +
    labelled("     0.0  60.0  30.0", "LON1 / LON2 / DLON") + labelled("", "END OF HEADER") +
    ionex_map("  2021     3     4    22     0     0", "  100  100  400\n") +
    ionex_map("  2021     3     4    24     0     0", "  100  400 9999\n") + labelled("", "END OF FILE");

class Products : public testing::Test {
 protected:
  Path file(const std::string& text) { return scratch.write("product", text); }

  test::ScratchFolder scratch;
};

TEST_F(Products, Sp3HasFlagsMissingValuesAndItsTimeSystem) {
  const OrbitTable table = read_sp3(file(sp3_text));
  const OrbitSample& sample = table.tracks.at("G07").at(0);
  EXPECT_EQ(sample.time, gps({2021, 3, 4, 0, 0, 18}));
  EXPECT_LT(norm(sample.position.value() - Position<Itrf>{20'000'000.001, -10'000'000.002, 12'000'000.003}), 1e-8);
  EXPECT_EQ(sample.velocity, (Velocity<Itrf>{1000, 2000, -3000}));
  EXPECT_DOUBLE_EQ(sample.clock_offset_s.value(), 123.456789e-6);
  EXPECT_TRUE(sample.manoeuvre && sample.clock_jump && sample.orbit_predicted && sample.clock_predicted);
  EXPECT_EQ(table.tracks.at("L09").at(0), OrbitSample{sample.time});
  EXPECT_EQ(table.missing_epochs, 2);

  write_sp3(scratch / "copy.sp3", table);
  EXPECT_EQ(read_sp3(scratch / "copy.sp3").tracks, table.tracks);
  OrbitTable diverged = table;
  diverged.tracks["G07"][0].position = Position<Itrf>{NAN, 0, 0};
  EXPECT_THROW(write_sp3(scratch / "bad.sp3", diverged), DataError);
  EXPECT_THROW(write_sp3(scratch / "bad.sp3", {}), DataError);
}

TEST_F(Products, ClockRecordsMayBeLongAndOutOfOrder) {
  const ClockTable table = read_rinex_clock(file(clock_text));
  ASSERT_EQ(table.tracks.size(), 1);
  EXPECT_EQ(table.tracks.at(g01).at(0).offset_s, -1e-4);
  EXPECT_EQ(table.tracks.at(g01).at(1).time, gps({2021, 3, 4, 0, 0, 30}));
  const BiasTable biases({table.biases});
  EXPECT_EQ(biases.wide_lane_cycles(g01, gps({2021, 3, 4}) - Seconds{0.1}), 1.25);
  EXPECT_FALSE(biases.wide_lane_cycles(g01, gps({2021, 3, 5, 0, 0, 30})));
}

TEST_F(Products, AntennaAxesAreEastNorthUpAndAzimuthRunsFromNorthToEast) {
  AntennaCatalogue catalogue;
  catalogue.add(read_antex(file(antex_text)));
  const auto [antenna, radome_ignored] = catalogue.receiver("MADE UP         SCIS");
  ASSERT_NE(antenna, nullptr);
  EXPECT_TRUE(radome_ignored);
  EXPECT_FALSE(catalogue.receiver("made up").radome_ignored);
  EXPECT_EQ(catalogue.receiver("made up NONE", "123").antenna, antenna);
  EXPECT_EQ(catalogue.receiver("MADE").antenna, nullptr);
  EXPECT_FALSE(antenna->pattern(System::galileo, '1').substitute);
  EXPECT_TRUE(antenna->pattern(System::gps, '5').substitute);

  const PhasePattern& pattern = *antenna->pattern(System::gps, '1').pattern;
  const Axes axes{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  EXPECT_EQ(pattern.offset(axes), (Position<Itrf>{0.002, 0.001, 0.030}));
  EXPECT_NEAR(pattern.variation_m(axes, {std::sin(40 * degree), 0, std::cos(40 * degree)}), 0.002, 1e-12);
  EXPECT_NEAR(pattern.variation_m(axes, {-1, 0, 0}), 0.008, 1e-12);
  EXPECT_NEAR(pattern.variation_m(80 * degree, -45 * degree), 0.005, 1e-12);

  catalogue.add(read_antex(file(antex_text)));
  EXPECT_NE(catalogue.receiver("MADE UP").antenna, antenna);
}

TEST_F(Products, PhaseBiasesEndWithTheirDayAndCodeBiasesLast) {
  const BiasList list = read_bias_sinex(file(bias_text));
  const BiasTable table({list});
  EXPECT_NEAR(table.phase_m(g01, {'1', 'W'}, gps({2021, 3, 4, 23, 59, 59})).value(), 0.0951468, 1e-7);
  EXPECT_EQ(table.phase_m(g01, {'1', 'C'}, gps({2021, 3, 5}) - Seconds{0.1}), 2 * metres_per_ns);
  EXPECT_FALSE(table.phase_m(g01, {'1', 'C'}, gps({2021, 3, 6, 0, 0, 30})));
  EXPECT_FALSE(table.phase_m(g01, {'2', 'W'}, gps({2021, 3, 5})));
  EXPECT_EQ(table.code_m(g01, {'1', 'P'}, gps({2021, 4, 1})), 3 * metres_per_ns);
  EXPECT_FALSE(table.code_m(g01, {'1', 'W'}, gps({2021, 6, 1})));
  EXPECT_FALSE(table.code_m(g01, {'2', 'W'}, gps({2021, 3, 5})));

  // A difference extends a published bias within its band, and no further.
  const BiasList differences{.differential = {{g01, {'1', 'W'}, {'1', 'C'}, TimeSpan::always(), 0.25},
                                              {g01, {'1', 'W'}, {'2', 'W'}, TimeSpan::always(), 7}}};
  const BiasTable mixed({differences, list});
  EXPECT_NEAR(mixed.code_m(g01, {'1', 'C'}, gps({2021, 3, 5})).value(), 3 * metres_per_ns - 0.25, 1e-12);
  EXPECT_FALSE(mixed.code_m(g01, {'2', 'W'}, gps({2021, 3, 5})));
}

TEST_F(Products, BerneseBiasesAreDatedByTheirTitle) {
  const BiasList list = read_bernese_dcb(file(dcb_text));
  EXPECT_EQ(summarise(list).span, (TimeSpan{gps({2020, 12, 1}), gps({2021, 1, 1})}));
  const BiasTable table({list});
  EXPECT_NEAR(table.code_m(g01, {'2', 'L'}, gps({2020, 12, 9})).value(), -1.5 * metres_per_ns, 1e-12);
  EXPECT_EQ(table.code_m(g01, {'2', 'W'}, gps({2020, 12, 9})), 0);
}

TEST_F(Products, OneErpRowServesItsDayByItsRates) {
  const EopSeries series({read_erp(file(erp_text))});
  const GpsTime time = GpsTime::from_utc({2021, 3, 4});
  const EarthOrientation values = series.at_or_built_in(time).value();
  EXPECT_NEAR(values.pole_x_rad / radians_per_arcsecond, 0.099, 1e-12);
  EXPECT_NEAR(values.pole_y_rad / radians_per_arcsecond, 0.4005, 1e-12);
  EXPECT_NEAR(values.ut1_minus_utc_s, -0.0995, 1e-12);
  EXPECT_EQ(values.dx_rad, built_in_eop().at(time).value().dx_rad);
  const GpsTime later = gps({2021, 3, 6});
  EXPECT_FALSE(series.at(later));
  EXPECT_EQ(series.at_or_built_in(later).value().pole_x_rad, built_in_eop().at(later).value().pole_x_rad);
}

TEST_F(Products, Ut1RunsSmoothlyThroughALeapSecond) {
  const EopTable measured = read_iers_eop(file(c04_text));
  EopTable predicted = measured;
  predicted.erase(predicted.begin());
  predicted[0].predicted = true;
  predicted[0].values.ut1_minus_utc_s = 0.7;
  const EopSeries series({measured, predicted});
  const GpsTime new_year = GpsTime::from_utc({2017, 1, 1});
  EXPECT_NEAR(series.at(new_year - Seconds{43'200.5}).value().ut1_minus_utc_s, -0.4005, 1e-12);
  EXPECT_NEAR(series.at(new_year - Seconds{2}).value().ut1_minus_utc_s, -0.401, 1e-7);
  EXPECT_NEAR(series.at(new_year).value().ut1_minus_utc_s, 0.599, 1e-12);
  EXPECT_NEAR(series.at(new_year).value().dx_rad / radians_per_arcsecond, 0.0002, 1e-12);
  EXPECT_FALSE(series.predicted(new_year));
  EXPECT_TRUE(built_in_eop().predicted(built_in_eop().span().value().last));
  EXPECT_FALSE(built_in_eop().at(gps({1985, 1, 1})));
}

TEST_F(Products, AttitudeTurnsEvenlyTheShortWay) {
  const PublishedAttitude attitude({read_orbex(file(orbex_text))});
  const Axes axes = attitude.axes(g01, gps({2021, 3, 4, 0, 0, 10})).value();
  EXPECT_LT(norm(axes.x - Direction<Itrf>{std::cos(30 * degree), 0.5, 0}), 1e-8);
  EXPECT_TRUE(attitude.axes(g01, gps({2021, 3, 4}) - Seconds{0.1}));
  EXPECT_FALSE(attitude.axes(g01, gps({2021, 3, 4, 0, 0, 40})));
}

TEST_F(Products, IonosphereMapsFollowTheSunAndSlantByTheThinShell) {
  const IonosphereMaps maps({read_ionex(file(ionex_text))});
  const GpsTime start = GpsTime::from_utc({2021, 3, 4, 22});
  // The second map is the first moved 30 degrees west, so halfway the slope has moved 15.
  EXPECT_NEAR(maps.vertical(0, 30 * degree, start + Seconds{3600}).value().tec_tecu, 25, 1e-6);
  EXPECT_FALSE(maps.vertical(0, 45 * degree, start + Seconds{7200}));
  EXPECT_FALSE(maps.vertical(20 * degree, 0, start));
  EXPECT_FALSE(maps.vertical(0, 0, start - Seconds{600}));

  const Direction<Itrf> low_in_the_east{0.5, std::cos(30 * degree), 0};
  const auto slant = maps.slant({6'371e3, 0, 0}, low_in_the_east, l1_carrier_hz, start).value();
  EXPECT_NEAR(slant.delay_m, 10 * 0.16240 / std::cos(std::asin(6371.0 / 6800 * std::sin(60 * degree))), 2e-4);
  EXPECT_FALSE(slant.rms_m);
  EXPECT_FALSE(maps.slant({7'000e3, 0, 0}, low_in_the_east, l1_carrier_hz, start));
}

TEST_F(Products, AMalformedFileIsNamedWithItsLine) {
  struct Fault {
    std::function<void(const Path&)> read;
    const std::string& text;
    std::string good;
    std::string bad;
    std::string message;
  };
  const std::vector<Fault> faults{
      {read_sp3, sp3_text, "#dV", "#xV", ":1: this is not the first line of SP3"},
      {read_sp3, sp3_text, "UTC", "XYZ", ":3: the time system 'XYZ' is unknown"},
      {read_sp3, sp3_text, "*  2021  3", "*  2021 13", ":4: '2021 13"},
      {read_sp3, sp3_text, "20000.000001", "20000,000001", ":5: x in columns 5-18"},
      {read_sp3, sp3_text, "V  7", "V  8", ":6: the velocity of G08 has no position"},
      {read_sp3, sp3_text, "000 999999.999999\nEOF\n", "", ":7: the line ends inside z"},
      {read_sp3, sp3_text, "EOF\n", "EOF\n" + sp3_text, ":9: a second SP3 file"},
      {read_rinex_clock, clock_text, "D-03\n", "D-0", ":7: the clock offset '-0.100000000000D-0' is cut short"},
      {read_rinex_clock, clock_text, " 0 30.0", " 0  0.0", ":7: this satellite already has another clock"},
      {read_rinex_clock, clock_text, "AS G01", "AS X01", ":4: 'X01' is not a satellite"},
      {read_antex, antex_text, "\nA ", "\nR ", ":2: the calibrations are relative"},
      {read_antex, antex_text, "   180.0    0.00    6.00\n", "", ":13: the row for azimuth 180"},
      {read_antex, antex_text, "  80.0  80.0", "  80.0   0.0", ":7: steps of 0 degrees"},
      {read_antex, antex_text, labelled("", "END OF ANTENNA"), "", ":16: the file ends inside an antenna"},
      {read_bias_sinex, bias_text, "cyc", "m  ", ":3: the unit is 'm'"},
      {read_bias_sinex, bias_text, "063:86400", "062:00000", ":3: the end"},
      {read_bias_sinex, bias_text, "%=ENDBIA\n", "", ":7: the file ends inside"},
      {read_bernese_dcb, dcb_text, "1.500", "1.5x0", ":4: the bias in columns 27-35"},
      {read_bernese_dcb, dcb_text, "P2-C2", "LC-LC", ":2: these biases are not"},
      {read_erp, erp_text, "UT1-TAI", "UT1-UTC", ":3: these are not likely values"},
      {read_iers_eop, c04_text, "57754.00", "57750.00", ":3: this row is earlier"},
      {read_blq, blq_text, " .011\n", "\n", ":3: an amplitude is missing"},
      {read_blq, blq_text, "  ABCD\n", "", ":2: a station's name should be here"},
      {read_sinex, sinex_text, "STAY", "XXXX", ":3: this station lacks one of x, y and z"},
      {read_sinex, sinex_text, "21:063:43200", "21:463:43200", ":3: '21:463:43200' is not a time"},
      {read_orbex, orbex_text, "ECEF", "ECI", ":2: the frame is not Earth-fixed"},
      {read_orbex, orbex_text, "4 1.0", "4 1.1", ":5: the quaternion's length"},
      {read_ionex, ionex_text, "  100  100  400", "  100  100", ":10: a value of the map is missing"},
      {read_ionex, ionex_text, "   -10.0   0.0", "   -15.0   0.0", ":11: the row of the header's grid"}};
  for (const Fault& fault : faults) {
    EXPECT_NO_THROW(fault.read(file(fault.text))) << fault.message;
    std::string text = fault.text;
    const Path path = file(text.replace(text.find(fault.good), fault.good.size(), fault.bad));
    EXPECT_THAT([&] { fault.read(path); }, ThrowsMessage<DataError>(HasSubstr(path.string() + fault.message)));
  }
}

// Real files. The expected values are as they stand in them.

class RealProducts : public Products {
  void SetUp() override { SKIP_WITHOUT_DATA(); }
};

TEST_F(RealProducts, EveryFileOfTheCorpusIsRead) {
  const std::map<std::string, std::function<ProductSummary(const Path&)>> readers{
      {"sp3", [](const Path& path) { return summarise(read_sp3(path)); }},
      {"clk", [](const Path& path) { return summarise(read_rinex_clock(path)); }},
      {"antex", [](const Path& path) { return summarise(read_antex(path)); }},
      {"bias",
       [](const Path& path) {
         return summarise(path.stem().extension() == ".DCB" ? read_bernese_dcb(path) : read_bias_sinex(path));
       }},
      {"blq", [](const Path& path) { return summarise(read_blq(path)); }},
      {"erp", [](const Path& path) { return summarise(read_erp(path)); }},
      {"sinex", [](const Path& path) { return summarise(read_sinex(path)); }},
      {"orbex", [](const Path& path) { return summarise(read_orbex(path)); }},
      {"ionex", [](const Path& path) { return summarise(read_ionex(path)); }}};
  for (const auto& [folder, read] : readers) {
    for (const auto& entry : std::filesystem::directory_iterator(data("formats/" + folder))) {
      EXPECT_THAT(read(entry.path()).counts, testing::Contains(testing::Pair(testing::_, testing::Gt(0)))) << entry;
    }
  }
}

TEST_F(RealProducts, Sp3ReadsBackUnchanged) {
  for (const auto& [name, satellites] : {std::pair{"COD0MGXFIN_20211180000_01D_05M_ORB.SP3.gz", 116},
                                         {"NGA0OPSRAP_20251850000_01D_15M_ORB.SP3.gz", 32},
                                         {"sio06492.sp3.gz", 17},
                                         {"nsgf.orb.stella.v00.sp3.gz", 1}}) {
    OrbitTable table = read_sp3(data("formats/sp3/") / name);
    EXPECT_EQ(table.tracks.size(), satellites);
    write_sp3(scratch / "copy.sp3", table);
    table.missing_epochs = 0;
    EXPECT_TRUE(read_sp3(scratch / "copy.sp3") == table) << name;
  }
}

TEST_F(RealProducts, ClocksOfVersions2And304) {
  const ClockTable old = read_rinex_clock(data("formats/clk/COD20352.CLK.gz"));
  EXPECT_EQ(old.tracks.at(g01).front().offset_s, -0.141648778557e-3);
  const ClockTable recent = read_rinex_clock(data("formats/clk/COD0MGXFIN_20211180000_01D_30S_CLK.CLK.gz"));
  const ClockSample last = recent.tracks.at({System::glonass, 24}).back();
  EXPECT_EQ(last.time, gps({2021, 4, 28, 20, 30}));
  EXPECT_EQ(last.offset_s, 0.406289793706e-4);
}

TEST_F(RealProducts, AntennasByDateAndFrequency) {
  AntennaCatalogue catalogue;
  catalogue.add(read_antex(data("antex/igs14_assembled_2020-2021.atx.gz")));
  catalogue.add(read_antex(data("antex/igs14_1958.atx.gz")));
  // The older file, though given last, does not know that the number has passed to a new vehicle.
  EXPECT_EQ(catalogue.satellite({System::gps, 4}, gps({2020, 6, 25}))->svn, "G074");
  EXPECT_EQ(catalogue.satellite({System::gps, 4}, gps({2000, 1, 1}))->svn, "G034");
  EXPECT_EQ(catalogue.satellite(e01, gps({2000, 1, 1})), nullptr);

  const Antenna& satellite = *catalogue.satellite(g01, gps({2015, 1, 1}));
  EXPECT_EQ(satellite.type, "BLOCK IIF");
  const auto [l5, substitute] = satellite.pattern(System::gps, '5');
  EXPECT_TRUE(substitute);
  EXPECT_EQ(l5->band, '2');
  EXPECT_DOUBLE_EQ(l5->offset_x_m, 0.394);
  EXPECT_DOUBLE_EQ(l5->offset_z_m, 1.5018);
  EXPECT_NEAR(l5->variation_m(1.5 * degree, 0), 0.0036, 1e-12);

  const PhasePattern& l1 = *catalogue.receiver("TRM59800.00     SCIS").antenna->pattern(System::gps, '1').pattern;
  EXPECT_DOUBLE_EQ(l1.offset_y_m, 0.00066);
  EXPECT_NEAR(l1.variation_m(45 * degree, 30 * degree), -0.01002, 1e-12);

  catalogue.add(read_antex(data("formats/antex/ROULAR25.24__LEIT_2020_09_24.atx.gz")));
  EXPECT_NE(catalogue.receiver("ROULAR25.R4     LEIT", "727246").antenna, nullptr);
  EXPECT_EQ(catalogue.receiver("ROULAR25.R4     LEIT", "1").antenna, nullptr);
}

TEST_F(RealProducts, DifferencesBecomeBiasesThatLeaveTheClockAlone) {
  const BiasTable table({read_bias_sinex(data("formats/bias/CAS0MGXRAP_20193350000_01D_01D_DCB.BSX.gz"))});
  const auto ns = [&](SatelliteId satellite, ObservationCode code) {
    return table.code_m(satellite, code, gps({2019, 12, 1, 12})).value() / metres_per_ns;
  };
  EXPECT_NEAR(ns(g01, {'1', 'W'}) - ns(g01, {'2', 'W'}), -7.735, 1e-9);
  EXPECT_NEAR(154 * 154 * ns(g01, {'1', 'W'}) - 120 * 120 * ns(g01, {'2', 'W'}), 0, 1e-6);
  EXPECT_NEAR(ns(g01, {'1', 'C'}) - ns(g01, {'1', 'W'}), -1.031, 1e-9);
  EXPECT_NEAR(ns(g01, {'1', 'C'}) - ns(g01, {'5', 'Q'}), 1.267, 1e-9);
  EXPECT_NEAR(154 * 154 * ns(e01, {'1', 'C'}) - 115 * 115 * ns(e01, {'5', 'Q'}), 0, 1e-6);
  EXPECT_NEAR(ns(e01, {'1', 'X'}) - ns(e01, {'7', 'X'}), 1.672, 1e-9);

  const BiasTable bernese(
      {read_bernese_dcb(data("formats/bias/P1C1_ALL.DCB.gz")), read_bernese_dcb(data("formats/bias/P1P2_ALL.DCB.gz"))});
  EXPECT_NEAR(bernese.code_m(g01, {'1', 'C'}, gps({2010, 7, 1})).value() / metres_per_ns, -1.5457 * 2.042 - 1.419,
              1e-3);

  const BiasTable absolute({read_bias_sinex(data("ground/ccj2-2021-210/WUM0MGXRAP_20212100000_01D_01D_ABS.BIA.gz"))});
  EXPECT_NEAR(absolute.code_m(g01, {'1', 'C'}, gps({2021, 7, 29})).value() / metres_per_ns, 9.7876, 1e-9);
  EXPECT_NEAR(absolute.phase_m(g01, {'2', 'X'}, gps({2021, 7, 29})).value() / metres_per_ns, -1.940994, 1e-6);
}

TEST_F(RealProducts, SubtractingTheWideLaneBiasLeavesIntegers) {
  const std::string folder = "ground/esbc-2020-177/";
  const BiasTable biases({read_rinex_clock(data(folder + "GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz")).biases});
  const auto station = read_rinex_observations(data(folder + "ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"));
  const double f1 = carrier_hz(System::gps, '1').value();
  const double f2 = carrier_hz(System::gps, '2').value();
  // The receiver's own bias is common to all, so the fractions should point one way on the unit circle.
  std::complex<double> with_bias;
  std::complex<double> with_wrong_sign;
  double count = 0;
  for (const ObservationEpoch& epoch : station.epochs) {
    std::map<SatelliteId, std::map<std::string, Observation>> signals;
    for (const Observation& one : epoch.observations) {
      if (one.satellite.system == System::gps) signals[one.satellite][{one.code.band, one.code.attribute}] = one;
    }
    for (auto& [satellite, on] : signals) {
      const auto bias = biases.wide_lane_cycles(satellite, epoch.time);
      const auto [l1, l2] = std::pair{on["1C"].phase_cycles, on["2W"].phase_cycles};
      const auto [c1, c2] = std::pair{on["1W"].pseudorange_m, on["2W"].pseudorange_m};
      if (!bias || !l1 || !l2 || !c1 || !c2) continue;
      const double cycles = *l1 - *l2 - (f1 * *c1 + f2 * *c2) / (f1 + f2) * (f1 - f2) / speed_of_light_mps;
      with_bias += std::polar(1.0, two_pi * (cycles - *bias));
      with_wrong_sign += std::polar(1.0, two_pi * (cycles + *bias));
      ++count;
    }
  }
  EXPECT_GT(count, 20'000);
  EXPECT_GT(std::abs(with_bias), 2 * std::abs(with_wrong_sign));
}

TEST_F(RealProducts, EarthOrientationAgreesAmongItsSources) {
  const GpsTime time = GpsTime::from_utc({2021, 7, 29});
  const EopSeries c04({read_iers_eop(data("models/eopc04_14_IAU2000.62-now.gz"))});
  const EopSeries finals({read_iers_eop(data("models/finals2000A.all.gz"))});
  const EopSeries erp({read_erp(data("formats/erp/COM21684.ERP.gz"))});
  EXPECT_DOUBLE_EQ(c04.at(time).value().length_of_day_excess_s, -0.0003704);
  EXPECT_DOUBLE_EQ(finals.at(time).value().dy_rad, -0.105e-3 * radians_per_arcsecond);
  EXPECT_DOUBLE_EQ(erp.at(time).value().ut1_minus_utc_s, -0.1447721);
  EXPECT_NEAR(built_in_eop().at(time).value().ut1_minus_utc_s, -0.1447083, 0.5e-6);
  // That is C04 20's value, 64 microseconds from CODE's.
  for (const EopSeries* series : {&c04, &finals, &erp}) {
    const EarthOrientation values = series->at_or_built_in(time + Seconds{30'000}).value();
    const EarthOrientation built_in = built_in_eop().at(time + Seconds{30'000}).value();
    EXPECT_NEAR(values.pole_x_rad, built_in.pole_x_rad, 0.3e-3 * radians_per_arcsecond);
    EXPECT_NEAR(values.pole_y_rad, built_in.pole_y_rad, 0.3e-3 * radians_per_arcsecond);
    EXPECT_NEAR(values.dx_rad, built_in.dx_rad, 0.1e-3 * radians_per_arcsecond);
    EXPECT_NEAR(values.ut1_minus_utc_s, built_in.ut1_minus_utc_s, 100e-6);
    EXPECT_NEAR(values.length_of_day_excess_s, built_in.length_of_day_excess_s, 50e-6);
  }
}

TEST_F(RealProducts, StationsAndTheirLoading) {
  const std::vector files{read_sinex(data("formats/sinex/igs20P2131_wocov.snx.gz")),
                          read_sinex(data("models/slr/SLRF2014_POS+VEL_2030.0_200428.snx.gz"))};
  const StationSolution& wettzell = *find_station(files, "wtzr00deu", gps({2020, 6, 25}));
  EXPECT_EQ(wettzell.position_at(gps({2020, 6, 25})).x, 4.07558028839302e6);
  EXPECT_EQ(wettzell.epoch, gps({2020, 11, 11, 12}));
  const GpsTime four_years_on = gps({2014, 1, 1});
  EXPECT_NEAR(find_station(files, "7090", four_years_on)->position_at(four_years_on).x, -2389007.53398 - 4 * 0.0468389,
              1e-5);
  EXPECT_EQ(find_station(files, "NONE", four_years_on), nullptr);
  const StationCoordinates post_seismic = read_sinex(data("formats/sinex/ITRF2020-psd-gnss.snx.gz"));
  EXPECT_TRUE(post_seismic.solutions.empty());
  EXPECT_EQ(post_seismic.post_seismic_terms, 580);

  const auto stations = read_blq(data("ground/wtzr-wtzz-2020-177/ocean.blq.gz"));
  EXPECT_EQ(stations.at(0).amplitude_m[1][0], 0.00197);
  EXPECT_EQ(stations.at(0).phase_rad[2][10], -177.6 * degree);
  EXPECT_EQ(find_ocean_loading(stations, "WTZR00DEU", wettzell.position), &stations.at(0));
  EXPECT_EQ(find_ocean_loading(stations, "wtzz", std::nullopt), &stations.at(1));
  EXPECT_NE(find_ocean_loading(stations, "roof", wettzell.position), nullptr);
  EXPECT_EQ(find_ocean_loading(stations, "roof", std::nullopt), nullptr);
  EXPECT_EQ(find_ocean_loading(stations, "WTZR", wettzell.position + Position<Itrf>{0, 20e3, 0}), nullptr);
}

TEST_F(RealProducts, PublishedAttitudePointsZAtTheEarthAndXToTheSunsSide) {
  const PublishedAttitude attitude({read_orbex(data("formats/orbex/COM21684.OBX.gz"))});
  const OrbitTable orbits = read_sp3(data("ground/ccj2-2021-210/WUM0MGXRAP_20212100000_02H_01M_ORB.SP3.gz"));
  // At 01:00 on 29 July the Sun stands over 18.7 N, 166.7 E.
  const Direction<Itrf> sun = LocalFrame({18.7 * degree, 166.7 * degree}).up;
  int checked = 0;
  for (const auto& [name, track] : orbits.tracks) {
    if (name[0] != 'G' && name[0] != 'E') continue;
    const OrbitSample& sample = track.at(60);
    const Axes axes = attitude.axes(parse_satellite(name).value(), sample.time).value();
    EXPECT_LT(norm(axes.z + direction_of(sample.position.value())), 1e-5) << name;
    EXPECT_GT(dot(axes.x, sun), 0) << name;
    ++checked;
  }
  EXPECT_GT(checked, 50);
}

TEST_F(RealProducts, IonexHasRmsAndBiases) {
  const TecTable table = read_ionex(data("formats/ionex/jplg0010.17i.gz"));
  const IonosphereMaps maps({table});
  const GpsTime time = GpsTime::from_utc({2017, 1, 1});
  const auto value = maps.vertical(50 * degree, 187.5 * degree, time).value();
  EXPECT_NEAR(value.tec_tecu, 12.2, 1e-5);
  EXPECT_NEAR(value.rms_tecu.value(), 2.8, 1e-5);
  EXPECT_NEAR(maps.vertical(90 * degree, -180 * degree, time).value().tec_tecu, 3.3, 1e-5);
  EXPECT_TRUE(maps.vertical(0, 0, gps({2017, 1, 1})));
  EXPECT_NEAR(BiasTable({table.biases}).code_m(g01, {'1', 'W'}, time).value() / metres_per_ns, 1.5457 * 7.516, 1e-3);
}

}  // namespace
}  // namespace perigee::nav
