#include <gmock/gmock.h>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "nav/formats/solution_csv.hpp"
#include "nav/formats/solution_maps.hpp"
#include "nav/formats/solution_reader.hpp"
#include "nav/positioning/comparison.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// Here east is y, north is z and up is x.
constexpr Position<Itrf> origin{6'378'137, 0, 0};

GpsTime at(double second) { return GpsTime::from_calendar({2020, 6, 25, 12, 0, 0}) + Seconds{second}; }

class SolutionFiles : public testing::Test {
 protected:
  std::vector<SolutionRow> csv(const std::string& text) { return read_solution_csv(folder.write("a", text)); }
  SolutionRow pos(const std::string& text) { return read_rtklib_pos(folder.write("a", text)).at(0); }

  test::ScratchFolder folder;
};

TEST_F(SolutionFiles, TheCsvReadsBackUnchanged) {
  SolutionRow full{at(1),
                   {3582104.7663, 532590.1777, 5232755.1382},
                   SolutionStatus::fixed,
                   {},
                   Velocity<Itrf>{1, 2, 3},
                   1e-3,
                   2e-9,
                   21,
                   "GRE",
                   1.25,
                   2.4321,
                   17,
                   8.5};
  full.set_sigmas({0.0012, 0.0023, 0.0045});
  write_solution_csv(folder / "one.csv", std::vector{SolutionRow{at(0), origin}, full});
  EXPECT_THAT(test::read_file(folder / "one.csv"), HasSubstr(",21,GRE,1.25,0.0012,0.0023,0.0045,2.4321,17,8.5\n"));
  write_solution_csv(folder / "two.csv", read_solution_csv(folder / "one.csv"));
  EXPECT_EQ(test::read_file(folder / "two.csv"), test::read_file(folder / "one.csv"));
}

TEST_F(SolutionFiles, TheCsvMayComeFromASpreadsheet) {
  const auto rows =
      csv("My run\nnote;Z_M;y_m;x_m;\"time_gps\"\n\"a;b\";3,5;2;1;2020-06-25 12:00:01\n;;;;\n"
          ";6;5;4;2020-06-25 12:00:00\n");
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[1].position, (Position<Itrf>{1, 2, 3.5}));
  EXPECT_EQ(rows[1].time, at(1));
}

TEST_F(SolutionFiles, AFaultyRowIsNamed) {
  const auto expect_error = [&](const std::string& rows, const char* message) {
    EXPECT_THAT([&] { csv("time_gps,x_m,y_m,z_m,status\n" + rows); }, ThrowsMessage<DataError>(HasSubstr(message)));
  };
  expect_error("2020-06-25,1,2,3", "a:2: the row has 4 cells");
  expect_error("2020-06-25,1,,3,float", "a:2: y_m is ''");
  expect_error("25/06/2020,1,2,3,float", "a:2: time_gps is '25/06/2020'");
  expect_error("2020-06-25,1,2,3,good", "a:2: status is 'good'");
  expect_error("2020-06-25,1,2,3,\n2020-06-25,1,2,3,", "a:3: the time 2020-06-25 is there twice");
}

TEST_F(SolutionFiles, RtklibsLayoutsAndClocksAreRead) {
  const SolutionRow ecef = pos("%  GPST x-ecef(m)\n2111 388800.000 6378137 0 0 1 9 3 1 2 -0.5 0 0 0.00 5.7\n");
  EXPECT_TRUE(ecef.time == at(0) && ecef.position == origin && ecef.status == SolutionStatus::fixed);
  EXPECT_EQ(ecef.covariance.value().m2[0][1], -0.25);
  EXPECT_EQ(ecef.ratio, 5.7);

  const SolutionRow angles =
      pos("%  JST latitude(d'\")\n2020/06/25 20:59:42.000 -0 30 36 8 15 0 60 6 9 2 1 3 0 0 0 0 0\n");
  const Geodetic site = to_geodetic(angles.position);
  EXPECT_TRUE(angles.time == at(0) && angles.status == SolutionStatus::floating);
  EXPECT_NEAR(site.latitude_rad / radians_per_degree, -0.51, 1e-12);
  EXPECT_NEAR(angles.covariance.value().sigmas_m(LocalFrame(site)).north, 2, 1e-12);

  EXPECT_THAT([&] { pos("% (lat/lon/height=WGS84/geodetic)\n"); }, ThrowsMessage<DataError>(HasSubstr("ellipsoid")));
  EXPECT_THAT([&] { pos("% x-ecef(m)\n2111 0 1 2 3"); }, ThrowsMessage<DataError>(HasSubstr("a:2: the row ends")));
}

TEST_F(SolutionFiles, MapsEscapeTheNameAndPutLongitudeFirst) {
  const std::vector<SolutionRow> rows{{at(0), to_position({0, 90 * radians_per_degree, 60})}, {at(1), origin}};
  write_geojson(folder / "a.json", rows, "<\"&\n");
  write_kml(folder / "a.kml", rows, "<\"&\n");
  const std::string json = test::read_file(folder / "a.json");
  EXPECT_THAT(json, HasSubstr(R"("name":"<\"&\u000a")"));
  EXPECT_THAT(json, HasSubstr(R"("LineString","coordinates":[[90.000000000,0.000000000,60.0000],[0.0)"));
  const std::string kml = test::read_file(folder / "a.kml");
  EXPECT_THAT(kml, HasSubstr("<name>&lt;\"&amp; </name>"));
  EXPECT_THAT(kml, HasSubstr("<when>2020-06-25T11:59:42.000Z</when>"));
}

TEST_F(SolutionFiles, MapsAreUtf8WhateverTheName) {
  const std::vector<SolutionRow> rows{{at(0), origin}};
  const std::string name = "K\xf6ln \u00f6\u6771 \xc0\xbc \xe2\x82";
  const std::string mended = "K\ufffdln \u00f6\u6771 \ufffd\ufffd \ufffd\ufffd";
  write_geojson(folder / "a.json", rows, name);
  write_kml(folder / "a.kml", rows, name);
  EXPECT_THAT(test::read_file(folder / "a.json"), HasSubstr(mended));
  EXPECT_THAT(test::read_file(folder / "a.kml"), HasSubstr(mended));
}

TEST(Comparison, GivesTheStatisticsOfKnownErrors) {
  std::vector<SolutionRow> rows;
  for (int i = 1; i <= 100; ++i) {
    rows.push_back({at(i), origin + Position<Itrf>{0.02, -0.001 * i, 0},
                    i > 20 ? SolutionStatus::fixed : SolutionStatus::floating});
    rows.back().set_sigmas({1, 1, 0.01});
  }
  const Comparison c = compare(rows, [](GpsTime) { return origin; }).value();
  EXPECT_NEAR(c.mean_m.east, -0.0505, 1e-9);
  EXPECT_NEAR(c.rms_m.east, 0.001 * std::sqrt(101 * 201 / 6.0), 1e-9);
  EXPECT_NEAR(c.percentile_95_m.east, 0.095, 1e-9);
  EXPECT_NEAR(c.max_m.east, 0.1, 1e-9);
  EXPECT_NEAR(c.last_m.east, -0.1, 1e-9);
  EXPECT_NEAR(c.error_over_sigma.value().up, 2, 1e-6);
  EXPECT_EQ(c.fixed, 80U);
  EXPECT_EQ(c.wrong_fixes, 3U);
}

TEST(Comparison, MovesAFastReferenceOverTheMillisecondBetweenEpochs) {
  const auto flying = [](double second) {
    return SolutionRow{at(second), origin + Position<Itrf>{0, 7600 * second, 0}};
  };
  const Reference reference = reference_of({flying(0), flying(1), flying(2)});
  const Comparison c = compare(std::vector{flying(-0.0009), flying(1.002), flying(2.0009)}, reference).value();
  EXPECT_EQ(c.epochs, 2U);
  EXPECT_LT(c.max_m.east, 1e-6);
  EXPECT_FALSE(compare(std::vector{flying(3)}, reference));
}

}  // namespace
}  // namespace perigee::nav
