#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"
#include "nav/models/ocean_tide_loading.hpp"
#include "nav/models/pole_tide.hpp"
#include "nav/models/shapiro.hpp"
#include "nav/models/site_troposphere.hpp"
#include "nav/models/solid_tide.hpp"
#include "nav/models/troposphere.hpp"

namespace perigee::nav {
namespace {

constexpr double degree = radians_per_degree;
constexpr double arcsec = degree / 3600;

double distance(const Enu& a, const Enu& b) { return std::hypot(a.east - b.east, a.north - b.north, a.up - b.up); }

// The worked example of "SOFA Tools for Earth Attitude", IAU 2006/2000A from the X, Y series.
const GpsTime sofa_time = GpsTime::from_utc({2007, 4, 5, 12});
const EarthOrientation sofa_orientation{.pole_x_rad = 0.0349282 * arcsec,
                                        .pole_y_rad = 0.4833163 * arcsec,
                                        .ut1_minus_utc_s = -0.072073685,
                                        .dx_rad = 0.1750e-3 * arcsec,
                                        .dy_rad = -0.2259e-3 * arcsec};

TEST(CelestialFrame, GivesTheMatrixOfSofa) {
  const EarthRotation earth = CelestialFrame().at(sofa_time, sofa_orientation);
  EXPECT_LT(norm(earth.x - Direction<Gcrf>{0.973104317697536, 0.230363826239128, -0.000703163481769}), 1e-13);
  EXPECT_LT(norm(earth.y - Direction<Gcrf>{-0.230363800456036, 0.973104570632801, 0.000118545368117}), 1e-13);
  EXPECT_LT(norm(earth.z - Direction<Gcrf>{0.000711560162594, 0.000046626402444, 0.999999745754024}), 1e-13);
}

TEST(CelestialFrame, VelocityIsTheRateOfPositionAndBothComeBack) {
  CelestialFrame frame;
  const Position<Itrf> position{4e6, -3e6, 4.5e6};
  const Velocity<Itrf> velocity{5000, 1000, -4000};
  const auto after = [&](Seconds t) {
    return frame.at(sofa_time + t, sofa_orientation).to_gcrf(position + velocity * t);
  };
  const EarthRotation earth = frame.at(sofa_time, sofa_orientation);
  const Velocity<Gcrf> inertial = earth.velocity_in_gcrf(position, velocity);
  // Precession and nutation, which the velocity leaves out, are worth up to 0.05 mm/s here.
  EXPECT_LT(norm(after(Seconds{0.5}) - after(Seconds{-0.5}) - inertial * Seconds{1}), 5e-5);
  EXPECT_LT(norm(earth.to_itrf(earth.to_gcrf(position)) - position), 1e-8);
  EXPECT_LT(norm(earth.velocity_in_itrf(earth.to_gcrf(position), inertial) - velocity), 1e-10);
}

TEST(SlowSeries, FollowsAFortnightlyWaveBetweenItsNodes) {
  constexpr auto wave = [](GpsTime time) {
    return std::array{std::sin(two_pi * (time - sofa_time).count() / (13.66 * seconds_per_day))};
  };
  SlowSeries<1> series(wave);
  for (int i = 1000; i > -1000; --i) {
    const GpsTime time = sofa_time + Seconds{777.7 * i};
    EXPECT_NEAR(series.at(time)[0], wave(time)[0], 3e-7);
  }
}

TEST(SunAndMoon, AreWhereMeeusHasThem) {
  // Astronomical Algorithms, examples 47.a and 25.b. His declinations are apparent, which moves the Sun by 8".
  constexpr Seconds tt_minus_gps{51.184};
  SunAndMoonEphemeris ephemeris;
  const Position<Itrf> moon = ephemeris.at(GpsTime::from_calendar({1992, 4, 12}) - tt_minus_gps).moon;
  EXPECT_NEAR(norm(moon), 368'409.7e3, 100);
  EXPECT_NEAR(std::asin(direction_of(moon).z), 13.768368 * degree, 1 * arcsec);
  const Position<Itrf> sun = ephemeris.at(GpsTime::from_calendar({1992, 10, 13}) - tt_minus_gps).sun;
  EXPECT_NEAR(norm(sun) / 149'597'870'700, 0.99760853, 1e-7);
  EXPECT_NEAR(std::asin(direction_of(sun).z), -7.783817 * degree, 10 * arcsec);
}

TEST(SolidTide, MatchesTheIersTestCases) {
  // From DEHANTTIDEINEL. It has the sign of P1's lag wrong, by 0.14 mm, and adds precession to the Moon's mean
  // longitude twice. With both imitated, the cases agree to 0.013 mm.
  struct Case {
    Calendar utc;
    Position<Itrf> site;
    SunAndMoon bodies;
    Position<Itrf> expected;
  };
  for (const Case& c : {
           Case{{2009, 4, 13},
                {4075578.385, 931852.890, 4801570.154},
                {{137859926952.015, 54228127881.4350, 23509422341.6960},
                 {-179996231.920342, -312468450.131567, -169288918.592160}},
                {0.0770042036, 0.0630405632, 0.0551656815}},
           Case{
               {2012, 7, 13},
               {1112189.660, -4842955.026, 3985352.284},
               {{-54537460436.2357, 130244288385.279, 56463429031.5996}, {300396716.912, 243238281.451, 120548075.939}},
               {-0.0203683148, 0.0565825478, -0.0759767968}},
           Case{{2015, 7, 15},
                {1112200.5696, -4842957.8511, 3985345.9122},
                {{100210282451.6279, 103055630398.3160, 56855096480.4475},
                 {369817604.4348, 1897917.5258, 120804980.8284}},
                {0.0050957087, 0.0828663026, -0.0636634925}},
       }) {
    EXPECT_LT(norm(solid_tide(c.site, c.bodies, GpsTime::from_utc(c.utc)) - c.expected), 0.2e-3) << c.utc.year;
  }
}

TEST(SolidTide, FollowsPySolidThroughADayWithOurOwnSunAndMoon) {
  // PySolid 0.3.4, whose Sun and Moon are short series: 500 km in the distance of the Moon is 0.8 mm of tide.
  const Geodetic site{-33.9 * degree, 151.2 * degree};
  SunAndMoonEphemeris ephemeris;
  for (const auto& [hour, expected_m] : {std::pair{1, Enu{0.01813, 0.02399, -0.10534}},
                                         {5, {-0.00097, 0.05625, -0.00806}},
                                         {10, {0.00479, 0.00503, -0.10804}},
                                         {14, {0.04692, 0.01041, 0.08505}},
                                         {20, {-0.04840, 0.01790, 0.08965}}}) {
    const GpsTime time = GpsTime::from_utc({2020, 6, 25, hour});
    EXPECT_LT(distance(LocalFrame(site).to_enu(solid_tide(to_position(site), ephemeris.at(time), time)), expected_m),
              0.8e-3);
  }
}

TEST(PoleTide, MatchesRtklibForTheSameWobbleAndVanishesAtTheSecularPole) {
  const Geodetic site{27 * degree, 142 * degree, 100};
  const auto tide_m = [&](double x_arcsec, double y_arcsec) {
    const EarthOrientation pole{(0.09118 + x_arcsec) * arcsec, (0.39514 + y_arcsec) * arcsec};
    return LocalFrame(site).to_enu(pole_tide(to_position(site), pole, GpsTime::from_calendar({2021, 7, 29})));
  };
  EXPECT_LT(distance(tide_m(0, 0), {}), 1e-6);
  // RTKLIB 2.4.3 takes the geodetic latitude for the geocentric one.
  EXPECT_LT(distance(tide_m(0.15, -0.1), {0.0006993, 0.0002996, 0.0015120}), 1e-5);
}

/// Compares every third hour of the test cases of HARDISP, given as up, south and west in micrometres. They take
/// the Moon's longitude at UTC rather than TT, which is worth 10 micrometres.
void expect_hardisp(OceanLoading loading, const std::array<std::array<int, 3>, 8>& expected_um) {
  for (auto& phases : loading.phase_rad) {
    for (double& phase : phases) phase *= degree;
  }
  const Geodetic site{1, 0.2};
  const OceanTideLoading model(loading, site);
  for (int i = 0; i < 8; ++i) {
    const Enu m = LocalFrame(site).to_enu(model.displacement(GpsTime::from_utc({2009, 6, 25, 3 * i})));
    const auto [up, south, west] = expected_um[i];
    EXPECT_LT(distance(m, {-1e-6 * west, -1e-6 * south, 1e-6 * up}), 12e-6) << loading.station << " " << 3 * i;
  }
}

TEST(OceanTideLoading, MatchesTheIersTestCases) {
  // clang-format off
  expect_hardisp(
      {.station = "Onsala",
       .amplitude_m = {{{.00352, .00123, .00080, .00032, .00187, .00112, .00063, .00003, .00082, .00044, .00037},
                        {.00144, .00035, .00035, .00008, .00053, .00049, .00018, .00009, .00012, .00005, .00006},
                        {.00086, .00023, .00023, .00006, .00029, .00028, .00010, .00007, .00004, .00002, .00001}}},
       .phase_rad = {{{-64.7, -52.0, -96.2, -55.2, -58.8, -151.4, -65.6, -138.1, 8.4, 5.2, 2.1},
                      {85.5, 114.5, 56.5, 113.6, 99.4, 19.1, 94.1, -10.4, -167.4, -170.0, -177.7},
                      {109.5, 147.0, 92.7, 148.8, 50.5, -55.1, 36.4, -170.4, -15.0, 2.3, 5.2}}}},
      {{{3513, -1893, -1513}, {498, -374, 328}, {-1369, 1032, 254}, {4177, 208, -2171}, {6519, -548, -1871},
        {-1543, 717, 1864}, {-8606, 1637, 3347}, {-4090, -9, 492}}});
  expect_hardisp(
      {.station = "Reykjavik",
       .amplitude_m = {{{.02359, .01481, .00448, .00419, .00273, .00033, .00088, .00005, .00081, .00034, .00034},
                        {.00514, .00280, .00089, .00078, .00106, .00074, .00035, .00018, .00004, .00001, .00003},
                        {.00209, .00077, .00051, .00021, .00151, .00066, .00047, .00019, .00014, .00008, .00006}}},
       .phase_rad = {{{78.5, 102.3, 76.3, 104.1, -52.0, -160.4, -52.6, -128.0, -174.8, -175.7, -178.1},
                      {54.2, 93.8, 38.9, 96.9, 2.3, -12.5, 3.1, -31.6, -144.4, -122.6, -173.5},
                      {156.2, -167.1, 141.9, -164.9, 155.9, 178.7, 155.6, -168.5, 177.7, 178.7, 179.7}}}},
      {{{-26799, -581, -4764}, {27166, -516, 5196}, {31016, 2290, 2531}, {-18559, 586, -6015}, {-26579, -4114, -1969},
        {18492, -3477, 8446}, {25972, 2101, 5508}, {-21034, 3733, -6421}}});
  // clang-format on
}

// The IERS test cases of GPT and GMF are for MJD 55055 at Green Bank.
const GpsTime green_bank_date = GpsTime::from_calendar({2009, 8, 12});
constexpr Geodetic green_bank{0.6708665767, -1.393397187, 844.715};

TEST(SiteTroposphere, MatchesTheIersTestCases) {
  const SiteTroposphere troposphere(green_bank, green_bank_date);
  EXPECT_NEAR(troposphere.weather(812.546).pressure_hpa, 918.0710638757364, 1e-9);
  EXPECT_NEAR(troposphere.weather(812.546).temperature_k - 273.15, 19.31914181012883, 1e-9);
  EXPECT_NEAR(troposphere.mapping(pi / 2 - 1.278564131).hydrostatic, 3.425245519339139, 1e-11);
  EXPECT_NEAR(troposphere.mapping(pi / 2 - 1.278564131).wet, 3.449589116182419, 1e-11);
}

TEST(SiteTroposphere, MatchesTheIersRoutineInTheSouth) {
  // GMF.F for MJD 59025, whose coefficient c differs between the hemispheres.
  const TroposphereMapping mapping =
      SiteTroposphere({-1.2, 2.5, 300}, GpsTime::from_calendar({2020, 6, 25})).mapping(5 * degree);
  EXPECT_NEAR(mapping.hydrostatic, 10.212008388, 1e-8);
  EXPECT_NEAR(mapping.wet, 10.829360191, 1e-8);
}

TEST(SiteTroposphere, GradientMappingIsThatOfATiltedAtmosphere) {
  const SiteTroposphere troposphere(green_bank, green_bank_date);
  for (const double elevation_rad : {10 * degree, 30 * degree, 80 * degree}) {
    const auto wet = [&](double tilt_rad) { return troposphere.mapping(elevation_rad + tilt_rad).wet; };
    EXPECT_NEAR(troposphere.mapping(elevation_rad).gradient / ((wet(-1e-5) - wet(1e-5)) / 2e-5), 1, 0.05);
  }
  EXPECT_NEAR(troposphere.mapping(pi / 2).gradient, 0, 1e-12);
}

TEST(SiteTroposphere, StaysNearTheStandardAtmosphereAtEveryHeight) {
  const SiteTroposphere troposphere(green_bank, green_bank_date);
  for (const double height_m : {-5e6, 0.0, 3e3, 12e3, 50e3}) {
    const ZenithDelays delays = troposphere.zenith_delays(height_m);
    const double standard_m = troposphere_delay_m({green_bank.latitude_rad, 0, height_m}, pi / 2);
    EXPECT_NEAR((delays.hydrostatic_m + delays.wet_m) / standard_m, 1, 0.06) << height_m;
  }
  EXPECT_EQ(troposphere.zenith_delays(400e3).hydrostatic_m, 0);
  EXPECT_EQ(troposphere.mapping(-0.1).hydrostatic, troposphere.mapping(degree).hydrostatic);
}

TEST(Shapiro, IsTheIntegralOfThePotentialAlongThePath) {
  const Position<Itrf> ground{earth_radius_m, 0, 0};
  const Position<Itrf> on_horizon{earth_radius_m, 25.78e6, 0};
  double sum_m = 0;
  for (int i = 0; i < 1000; ++i) {
    const Position<Itrf> step = 1e-3 * (on_horizon - ground);
    sum_m += 8.870056e-3 * norm(step) / norm(ground + (i + 0.5) * step);
  }
  EXPECT_NEAR(shapiro_delay_m(on_horizon, ground), sum_m, 1e-8);
  // The Handbook of GNSS gives about 60 ps as the greatest value.
  EXPECT_NEAR(shapiro_delay_m(on_horizon, ground) / speed_of_light_mps, 60e-12, 3e-12);
  EXPECT_EQ(shapiro_delay_m(on_horizon, {}), 0);
}

}  // namespace
}  // namespace perigee::nav
