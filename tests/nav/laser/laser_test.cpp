#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/error.hpp"
#include "nav/formats/cpf.hpp"
#include "nav/formats/crd.hpp"
#include "nav/formats/file_kind.hpp"
#include "nav/formats/sinex_ties.hpp"
#include "nav/laser/laser_check.hpp"
#include "nav/laser/refraction.hpp"
#include "nav/models/pole_tide.hpp"
#include "nav/models/shapiro.hpp"
#include "nav/models/solid_tide.hpp"
#include "tests/nav/support/round_orbit.hpp"
#include "tests/support/files.hpp"
#include "tests/support/warnings.hpp"

namespace perigee::nav {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// The cases that the IERS prints in its routines FCUL_ZD_HPA and FCUL_A, for the McDonald Observatory.
TEST(LaserRefraction, MatchesTheTestCasesOfTheIersConventions) {
  const double latitude_rad = 30.67166667 * radians_per_degree;
  EXPECT_NEAR(optical_mapping({latitude_rad, 0, 2075}, 300.15, 15 * radians_per_degree), 3.800243667312344087, 1e-12);
  // The printed results are 4 micrometres from those of the printed height, and belong to one that is 7 m lower.
  for (const auto& [height_m, tolerance_m] : {std::pair{2010.344, 4e-6}, {2003.344, 1e-9}}) {
    const OpticalZenithDelay delay = optical_zenith_delay({latitude_rad, 0, height_m}, 798.4188, 14.322, 532e-9);
    EXPECT_NEAR(delay.hydrostatic_m, 1.932992176591644462, tolerance_m);
    EXPECT_NEAR(delay.wet_m, 0.002233748255158703871, tolerance_m);
  }
  // Water boils at 23.39 hPa at 20 degrees, and air holds 0.4 % more.
  EXPECT_NEAR(vapour_pressure_hpa({1013.25, 293.15, 50}), 23.39 * 1.004 / 2, 0.005);
}

const std::string two_colours = R"(00 a comment
H1 CRD 2 2017 1 1 3
H2 TOWN 1234 5 6 4 ILRS
H3 Lageos1 7603901 1155 8820 0 1 1
H4 1 2016 12 31 23 58 0 2017 1 1 0 3 0 0 0 0 0 1 0 2 0
C0 0 846.000 red
C0 0 423.000 blue
20 86300.0 920.00 270.0 40 0
11 86350.25 0.051 red 2 120 36 154.0 na na na 0.0 0 na
20 50.0 na na na 0
11 99.0 0.052 blue 1 120 28 79.0 na na na 0.0 0 na
20 99.0 924.00 274.0 44 0
10 99.5 0.052 blue 2 0 0 0 na na
H8
)";

TEST(LaserFiles, CrdCrossesMidnightAndALeapSecondOnTwoColours) {
  const test::ScratchFolder folder;
  const auto path = folder.write("a", two_colours);
  EXPECT_EQ(identify_file(path), FileKind::crd);
  const LaserRanges ranges = read_crd(path);
  EXPECT_EQ(ranges.ranges_skipped, 1);
  ASSERT_EQ(ranges.passes.size(), 1);
  const LaserPass& pass = ranges.passes.front();
  EXPECT_EQ(pass.occupation, "12340506");
  EXPECT_EQ(pass.target, "lageos1");
  ASSERT_EQ(pass.points.size(), 2);
  EXPECT_EQ(to_iso8601(pass.points[0].time), "2016-12-31T23:59:27.250");
  EXPECT_EQ(to_iso8601(pass.points[1].time), "2017-01-01T00:01:57.000");
  EXPECT_NEAR(pass.points[0].weather->pressure_hpa, 921.005, 1e-9);
  EXPECT_NEAR(pass.points[1].wavelength_m, 423e-9, 1e-15);
  EXPECT_EQ(pass.points[1].event, PulseEvent::bounce);
}

TEST(LaserFiles, CrdNamesTheLineOfAFault) {
  const test::ScratchFolder folder;
  const auto expect_fault = [&](const std::string& part, const std::string& instead, const std::string& cause) {
    std::string text = two_colours;
    const auto path = folder.write("a", text.replace(text.find(part), part.size(), instead));
    EXPECT_THAT([&] { return read_crd(path); }, ThrowsMessage<DataError>(HasSubstr(cause)));
  };
  expect_fault("H8\n", "", "ends inside a pass");
  expect_fault("0.051 red", "0.051 green", "a:9: no C0 record");
  expect_fault("0.051", "0,051", "a:9: the time of flight");
  expect_fault("CRD 2", "CRD 3", "a:2: CRD version 3");
  expect_fault("846.000", "0.846", "a:6: the wavelength");
}

TEST(LaserFiles, CpfOfBothVersionsIsAnOrbitInGpsTime) {
  const test::ScratchFolder folder;
  const std::string positions = "H9\n10 0 58282 0.0 0 7e6 1.5 -2\n20 0 1 2 3\n10 0 58282 60.0 0 7e6 2.5 -3\n99\n";
  const std::string span = "H2 1600201 4379 41240 2018 6 13 0 0 0 2018 6 14 0 0 0 60 1 1 ";
  for (const char* first :
       {"H1 CPF  1  ABC 2018  6 13  2  5441 Jason3\n", "h1 cpf 2 ABC 2018 6 13 2 164 1 jason3 notes\n"}) {
    const auto path = folder.write("a", fmt::format("{}{}0 0 0 1\n{}", first, span, positions));
    EXPECT_EQ(identify_file(path), FileKind::cpf);
    const OrbitTable table = read_cpf(path);
    EXPECT_EQ(table.interval, Seconds{60});
    EXPECT_EQ(to_iso8601(table.tracks.at("jason3").at(1).time, 0), "2018-06-13T00:01:18");
    EXPECT_EQ(table.tracks.at("jason3").at(1).position, (Position<Itrf>{7e6, 2.5, -3}));
    folder.write("a", fmt::format("{}{}2 0 0 1\n{}", first, span, positions));
    EXPECT_THAT([&] { return read_cpf(path); }, ThrowsMessage<DataError>(HasSubstr("a:2: the prediction is inertial")));
  }
}

TEST(LaserFiles, SinexTiesGoByDateAndOccupationAndCreepAfterAnEarthquake) {
  const test::ScratchFolder folder;
  const SiteTies ties = read_sinex_ties(folder.write("a", R"(%=SNX 2.02
+SITE/ECCENTRICITY
 1234  A    1 L 90:001:00000 99:365:86399 UNE -17.5000-1490.101   2.0000        12340101
 1234  A    1 L 00:001:00000 00:000:00000 UNE   3.0000   0.0000   0.0000        12340102
 1234  A    1 L 00:001:00000 00:000:00000 XYZ   4.0000   0.0000   0.0000        12340201
-SITE/ECCENTRICITY
+SOLUTION/ESTIMATE
     1 AEXP_N 1234  A ---- 10:001:00000 m    2 -1.00000000000000e-01 8.12623e-04
     2 TEXP_N 1234  A ---- 10:001:00000 m    2  2.00000000000000e+00 6.01958e-02
     3 ALOG_U 1234  A ---- 10:001:00000 m    2  2.00000000000000e-02 1.42146e-03
     4 TLOG_U 1234  A ---- 10:001:00000 m    2  1.00000000000000e+00 1.47387e-01
-SOLUTION/ESTIMATE
%ENDSNX
)"));
  const auto year = [](int number) { return GpsTime::from_utc({number, 1, 1}); };
  EXPECT_EQ(ties.eccentricity("1234", "12340101", year(1985)), nullptr);
  EXPECT_THAT(ties.eccentricity("1234", "", year(1995))->step_m, testing::ElementsAre(-17.5, -1490.101, 2));
  EXPECT_TRUE(ties.eccentricity("1234", "12340102", year(2014))->local);
  EXPECT_FALSE(ties.eccentricity("1234", "12340201", year(2014))->local);
  EXPECT_EQ(ties.creep_m("1234", year(2009)).north, 0);
  EXPECT_NEAR(ties.creep_m("1234", year(2014)).north, -0.1 * (1 - std::exp(-2)), 1e-8);
  EXPECT_NEAR(ties.creep_m("1234", year(2014)).up, 0.02 * std::log(5), 1e-8);
}

/// Pulses traced in the celestial frame, to a reflector that is ahead of, beside and below a low orbiter's centre.
class LaserPulses : public testing::Test {
 protected:
  [[nodiscard]] Position<Gcrf> telescope_at(GpsTime time) {
    const Environment e = environment.at(time);
    const Position<Itrf> fixed = marker + 2 * in_unit<Metres>(LocalFrame(to_geodetic(marker)).up);
    return e.earth.to_gcrf(fixed + solid_tide(fixed, {e.earth.to_itrf(e.sun), e.earth.to_itrf(e.moon)}, time) +
                           pole_tide(fixed, e.orientation, time));
  }

  [[nodiscard]] NormalPoint pulse(double bounce_s, PulseEvent event) {
    // The orbit's third axis is along its angular momentum, and the body's y against it.
    const SolutionRow reflector = fixture::round_orbit(bounce_s, -0.3, 0.6, -0.2);
    const Position<Gcrf> point = environment.at(reflector.time).earth.to_gcrf(reflector.position);
    const auto leg = [&](double order) {
      Seconds flight{0};
      for (int pass = 0; pass < 4; ++pass)
        flight = Seconds{norm(point - telescope_at(reflector.time + order * flight)) / speed_of_light_mps};
      return flight;
    };
    const Geodetic site = to_geodetic(marker);
    const StationWeather weather{1000, 290, 50};
    const double elevation_rad = LocalFrame(site).look_angles(direction_of(reflector.position - marker)).elevation_rad;
    const double delay_m =
        optical_delay_m(site, weather, 532e-9, elevation_rad) + shapiro_delay_m(marker, reflector.position);
    const std::array tags{reflector.time + leg(1), reflector.time, reflector.time - leg(-1)};
    return {tags.at(static_cast<std::size_t>(event)), event,
            leg(-1) + leg(1) + Seconds{2 * delay_m / speed_of_light_mps}, 532e-9, weather};
  }

  /// Against an orbit that is this late.
  [[nodiscard]] LaserCheck check(double late_s = 0) {
    const LaserNetwork network{.coordinates = {{{{"1234", TimeSpan::always(), fixture::orbit_time(-1e8),
                                                  marker - drift * Seconds{1e8}, drift}}}},
                               .ties = {{{"1234", "", TimeSpan::always(), true, {2, 0, 0}}}}};
    const auto orbit = [late_s](GpsTime time) {
      const SolutionRow row = fixture::round_orbit((time - fixture::orbit_time(0)).count(), 0, -7640 * late_s);
      return std::optional(OrbitPoint{row.position, *row.velocity});
    };
    return check_by_laser(passes, network, {orbit, attitude, {0.6, 0.2, 0.3}}, environment, {}, warnings);
  }

  const Position<Itrf> marker = to_position({0.03, -0.04, 100});
  const Velocity<Itrf> drift{1e-9, 2e-9, -1e-9};
  const Attitude attitude{generic_spacecraft({})};
  EnvironmentSource environment{EopSeries{}};
  std::vector<LaserPass> passes{{.station = "1234"}};
  test::Warnings warnings;
};

TEST_F(LaserPulses, LeaveNoResidualWhicheverInstantTheirTagsGive) {
  for (int i = 0; i < 15; ++i) passes[0].points.push_back(pulse(-140 + 20 * i, static_cast<PulseEvent>(i % 3)));
  const LaserCheck result = check();
  ASSERT_EQ(result.passes.size(), 1);
  const LaserStatistics statistics = statistics_of(result.passes[0].residuals);
  EXPECT_EQ(statistics.points, 15);
  EXPECT_LT(statistics.rms_m, 1e-4);
  EXPECT_NEAR(fit_biases(check(1e-4).passes[0].residuals).value().time_s, 1e-4, 5e-6);
}

TEST_F(LaserPulses, AreLeftOutWithTheirReasons) {
  passes[0].points = {pulse(0, PulseEvent::bounce), pulse(10, PulseEvent::bounce), pulse(310, PulseEvent::bounce)};
  passes[0].points[1].weather.reset();
  passes.push_back({.station = "9999", .points = passes[0].points});
  using testing::Pair;
  EXPECT_THAT(check().left_out,
              testing::ElementsAre(Pair("below the mask", 1), Pair("no coordinates", 3), Pair("no weather", 1)));
  EXPECT_THAT(warnings.text, HasSubstr("station 9999: no SINEX file has its coordinates"));
  EXPECT_THAT(warnings.text, HasSubstr("no post-seismic model"));
}

}  // namespace
}  // namespace perigee::nav
