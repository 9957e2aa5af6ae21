#include "nav/products/precise_orbits.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "core/constants.hpp"
#include "nav/formats/rinex_clock.hpp"
#include "nav/formats/sp3.hpp"
#include "nav/frames/earth.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using test::data_file;
using testing::ElementsAre;

const GpsTime midnight = GpsTime::from_calendar({2020, 6, 25});
constexpr SatelliteId g01{System::gps, 1};
constexpr SatelliteId r01{System::glonass, 1};

GpsTime at(double seconds) { return midnight + Seconds{seconds}; }

constexpr double semi_major_axis_m = 26'560e3;
constexpr double eccentricity = 0.02;

double eccentric_anomaly_rad(GpsTime time) {
  const double mean_rad = std::sqrt(earth_gm_m3ps2 / std::pow(semi_major_axis_m, 3)) * (time - midnight).count();
  double anomaly_rad = mean_rad;
  for (int i = 0; i < 12; ++i) anomaly_rad = mean_rad + eccentricity * std::sin(anomaly_rad);
  return anomaly_rad;
}

Position<Itrf> kepler(GpsTime time) {
  const double anomaly_rad = eccentric_anomaly_rad(time);
  const double along_m = semi_major_axis_m * (std::cos(anomaly_rad) - eccentricity);
  const double across_m = semi_major_axis_m * std::sqrt(1 - eccentricity * eccentricity) * std::sin(anomaly_rad);
  return after_earth_rotation(Position<Itrf>{along_m, 0.6 * across_m, 0.8 * across_m}, time - midnight);
}

/// IS-GPS-200's form of the periodic term.
double relativity_s(GpsTime time) {
  return -4.442807309e-10 * eccentricity * std::sqrt(semi_major_axis_m) * std::sin(eccentric_anomaly_rad(time));
}

OrbitTable kepler_table(double first_s, int count, double step_s = 300, Position<Itrf> shift = {}) {
  OrbitTable table{.frame = "IGS20", .interval = Seconds{step_s}};
  for (int i = 0; i < count; ++i) {
    const GpsTime time = at(first_s + i * step_s);
    table.tracks["G01"].push_back({.time = time, .position = kepler(time) + shift, .clock_offset_s = 7e-6});
  }
  return table;
}

ClockTable linear_clock(double first_s, int count, double offset_s) {
  ClockTable table;
  for (int i = 0; i < count; ++i) {
    table.tracks[g01].push_back({at(first_s + 30 * i), offset_s + 1e-11 * (first_s + 30 * i)});
  }
  return table;
}

double bare_clock_s(const PreciseOrbits& orbits, double time_s, SatelliteId satellite = g01) {
  return orbits.state(satellite, at(time_s)).value().clock_offset_s - relativity_s(at(time_s));
}

TEST(PreciseOrbits, MatchesKeplerWithVelocityAndRelativity) {
  const PreciseOrbits orbits({kepler_table(0, 48)}, {linear_clock(0, 480, 1e-4)});
  for (const double time_s : {-0.1, 0.0, 140.0, 3000.0, 7777.7, 14'000.0}) {
    const SatelliteState state = orbits.state(g01, at(time_s)).value();
    EXPECT_LT(norm(state.position - kepler(at(time_s))), 1e-5) << time_s;
    const Position<Itrf> step = kepler(at(time_s + 0.05)) - kepler(at(time_s - 0.05));
    EXPECT_LT(norm(state.velocity * Seconds{0.1} - step), 1e-6) << time_s;
    EXPECT_NEAR(bare_clock_s(orbits, time_s), 1e-4 + 1e-11 * time_s, 1e-15);
    EXPECT_NEAR(state.clock_drift, 1e-11 + relativity_s(at(time_s + 0.5)) - relativity_s(at(time_s - 0.5)), 1e-17);
    EXPECT_LT(state.range_sigma_m, 1e-4);
  }
  EXPECT_FALSE(orbits.state(r01, at(100)));
  EXPECT_THAT(orbits.satellites(), ElementsAre(g01));
  EXPECT_THAT(orbits.frames(), ElementsAre("IGS20"));
  EXPECT_EQ(orbits.orbit_span(), (TimeSpan{at(0), at(14'100)}));
  EXPECT_EQ(orbits.clock_span(), (TimeSpan{at(0), at(14'370)}));
}

TEST(Trajectory, ExtrapolatesOneStepAndNoMore) {
  const Trajectory path({kepler_table(0, 20)}, "G01");
  EXPECT_LT(norm(path.at(at(6000)).value().position - kepler(at(6000))), 1e-3);
  EXPECT_LT(norm(path.at(at(-300)).value().position - kepler(at(-300))), 1e-3);
  EXPECT_FALSE(path.at(at(6000.5)));
  EXPECT_FALSE(path.at(at(-300.5)));
  EXPECT_FALSE(Trajectory({kepler_table(0, 6)}, "G01").at(at(600)));
  EXPECT_FALSE(Trajectory({kepler_table(0, 20)}, "L09").span());
}

TEST(Trajectory, NeverCrossesAGapOrAManoeuvre) {
  OrbitTable table = kepler_table(0, 40);
  auto& track = table.tracks["G01"];
  track[10].position.reset();
  track[25].manoeuvre = true;
  const Position<Itrf> moved{50, 0, 0};
  for (int i = 25; i < 40; ++i) track[i].position = kepler(track[i].time) + moved;

  const Trajectory path({table}, "G01");
  for (const double time_s : {2701.0, 3000.0, 3299.0, 7201.0, 7499.0}) EXPECT_FALSE(path.at(at(time_s))) << time_s;
  for (const double time_s : {2650.0, 3299.9, 7150.0}) {
    EXPECT_LT(norm(path.at(at(time_s)).value().position - kepler(at(time_s))), 1e-4) << time_s;
  }
  EXPECT_LT(norm(path.at(at(7650)).value().position - kepler(at(7650)) - moved), 1e-4);
}

TEST(Trajectory, AManoeuvreWithoutAFlagShowsInSigma) {
  OrbitTable table = kepler_table(0, 40);
  const auto truth = [](GpsTime time) {
    return kepler(time) + Velocity<Itrf>{0.1, 0, 0} * std::max(time - at(6100), Seconds{0});
  };
  for (OrbitSample& sample : table.tracks["G01"]) sample.position = truth(sample.time);
  const OrbitPoint point = Trajectory({table}, "G01").at(at(6150)).value();
  const double error_m = norm(point.position - truth(at(6150)));
  EXPECT_GT(error_m, 1);
  EXPECT_GT(point.sigma_m, error_m / 3);
}

TEST(Trajectory, KeepsFilesApartInAnyOrder) {
  const Position<Itrf> shift{0.05, 0, 0};
  const OrbitTable today = kepler_table(0, 20, 300, shift);
  for (const int yesterday_count : {20, 21, 30}) {
    const OrbitTable yesterday = kepler_table(-6000, yesterday_count);
    for (const auto& tables : {std::vector{today, yesterday}, std::vector{yesterday, today}}) {
      const Trajectory path(tables, "G01");
      const auto departure = [&](double time_s) { return path.at(at(time_s)).value().position - kepler(at(time_s)); };
      EXPECT_LT(norm(departure(-0.07) - shift), 1e-5);
      EXPECT_LT(norm(departure(150) - shift), 1e-5);
      EXPECT_LT(norm(departure(-450)), 1.5e-3);
      EXPECT_LT(norm(departure(-150)), 0.025);
    }
  }
}

TEST(PreciseOrbits, EachClockFileKeepsItsDatum) {
  const ClockTable yesterday = linear_clock(-3000, 100, 0);
  const ClockTable today = linear_clock(0, 100, 5e-9);
  for (const auto& clocks : {std::vector{today, yesterday}, std::vector{yesterday, today}}) {
    const PreciseOrbits orbits({kepler_table(-6000, 48)}, clocks);
    EXPECT_NEAR(bare_clock_s(orbits, -1), -1e-11, 1e-15);
    EXPECT_NEAR(bare_clock_s(orbits, -0.1), 5e-9 - 1e-12, 1e-15);
    EXPECT_THAT(orbits.clock_boundaries(), ElementsAre(midnight));
    EXPECT_TRUE(orbits.state(g01, at(3000)));
    EXPECT_FALSE(orbits.state(g01, at(3001)));
  }
  EXPECT_THAT(PreciseOrbits({kepler_table(0, 20)}, {today, today}).clock_boundaries(), ElementsAre());
  const PreciseOrbits nested({kepler_table(0, 20)}, {linear_clock(600, 11, 0), today});
  EXPECT_THAT(nested.clock_boundaries(), ElementsAre(at(600), at(900) + Seconds{0.2}));
  EXPECT_NEAR(bare_clock_s(nested, 1000), 15e-9, 1e-15);
}

TEST(PreciseOrbits, ClocksBridgeShortGapsButNotLongOnesOrJumps) {
  ClockTable clocks = linear_clock(0, 200, 0);
  auto& track = clocks.tracks[g01];
  for (int i = 150; i < 200; ++i) track[i].offset_s += 1e-7;
  track.erase(track.begin() + 100, track.begin() + 120);
  track.erase(track.begin() + 50, track.begin() + 53);
  const PreciseOrbits orbits({kepler_table(0, 30)}, {clocks});
  EXPECT_NEAR(bare_clock_s(orbits, 1530), 1530e-11, 1e-15);
  for (const double time_s : {2971.0, 3300.0, 3599.0, 4485.0}) EXPECT_FALSE(orbits.state(g01, at(time_s))) << time_s;
  EXPECT_NEAR(bare_clock_s(orbits, 3599.9), 3599.9e-11, 1e-15);
  EXPECT_NEAR(bare_clock_s(orbits, 4499.9), 1e-7 + 4499.9e-11, 1e-15);
}

TEST(PreciseOrbits, TakesTheOrbitFilesClocksForASystemWithoutAClockFile) {
  OrbitTable table = kepler_table(0, 20);
  table.tracks["R01"] = table.tracks["G01"];
  table.tracks["R01"][10].clock_jump = true;
  const PreciseOrbits orbits({table}, {linear_clock(0, 100, 0)});
  EXPECT_NEAR(bare_clock_s(orbits, 100, g01), 1e-9, 1e-15);
  EXPECT_NEAR(bare_clock_s(orbits, 100, r01), 7e-6, 1e-15);
  EXPECT_FALSE(orbits.state(r01, at(2850)));
}

struct Scatter {
  void add(double error_m, double sigma_m) {
    error_m2 += error_m * error_m;
    sigma_m2 += sigma_m * sigma_m;
    largest_m = std::max(largest_m, std::abs(error_m));
    ++count;
  }
  [[nodiscard]] double rms_m() const { return std::sqrt(error_m2 / count); }
  [[nodiscard]] double error_over_sigma() const { return std::sqrt(error_m2 / sigma_m2); }

  double error_m2 = 0;
  double sigma_m2 = 0;
  double largest_m = 0;
  int count = 0;
};

// 118 satellites, with Galileo's two eccentric ones. The file's rounding alone is 0.3 mm in each coordinate.
TEST(Trajectory, RecoversAFiveMinuteFileFromEveryThirdEpoch) {
  SKIP_WITHOUT_DATA();
  const OrbitTable full = read_sp3(data_file("data/formats/sp3/COD0MGXFIN_20230500000_01D_05M_ORB.SP3.gz"));
  constexpr int first = 3;
  constexpr int last = 285;
  std::vector<OrbitTable> thinned{{.interval = Seconds{900}}};
  for (const auto& [name, track] : full.tracks) {
    for (int i = first; i <= last; i += 3) thinned[0].tracks[name].push_back(track.at(i));
  }
  Scatter inside;
  Scatter end_steps;
  std::map<int, Scatter> beyond;
  for (const auto& [name, track] : full.tracks) {
    const Trajectory path(thinned, name);
    for (int i = 0; i < std::ssize(track); ++i) {
      const int depth = std::min(i - first, last - i);
      const auto point = path.at(track[i].time);
      if (!point || !track[i].position || (depth >= 0 && i % 3 == 0)) continue;
      const Position<Itrf> error = point->position - track[i].position.value();
      Scatter& scatter = depth < 0 ? beyond[-depth] : depth < 3 ? end_steps : inside;
      for (const double error_m : {error.x, error.y, error.z}) scatter.add(error_m, point->sigma_m);
    }
  }
  EXPECT_GT(inside.count, 3 * 117 * 184);
  EXPECT_LT(inside.rms_m(), 0.5e-3);
  EXPECT_LT(end_steps.rms_m(), 1e-3);
  EXPECT_LT(std::max(inside.largest_m, end_steps.largest_m), 5e-3);
  EXPECT_LT(beyond[3].rms_m(), 0.03);
  for (const int epochs : {1, 2, 3}) EXPECT_NEAR(beyond[epochs].error_over_sigma(), 1, 0.3) << epochs;
}

TEST(Trajectory, GivesThePublishedVelocitiesOfALowOrbiter) {
  SKIP_WITHOUT_DATA();
  const std::vector tables{read_sp3(data_file("data/leo/sentinel-6a-2024-011/S6ACPOD22964.sp3.gz"))};
  const Trajectory path(tables, "L40");
  Scatter scatter;
  for (const OrbitSample& sample : tables[0].tracks.at("L40")) {
    scatter.add(norm(path.at(sample.time).value().velocity - sample.velocity.value()), 0);
  }
  EXPECT_EQ(scatter.count, 9361);
  EXPECT_LT(scatter.rms_m(), 1e-4);
}

TEST(ClockTrack, SigmaMatchesTheErrorOfEachSatellitesThinnedClock) {
  SKIP_WITHOUT_DATA();
  const auto table = read_rinex_clock(data_file("data/ground/esbc-2020-177/GRG0MGXFIN_20201770000_01D_30S_CLK.CLK.gz"));
  ASSERT_EQ(table.tracks.size(), 75);
  for (const auto& [satellite, track] : table.tracks) {
    std::vector<ClockSample> thinned;
    for (std::size_t i = 0; i < track.size(); i += 2) thinned.push_back(track[i]);
    const ClockTrack clock(thinned, {track.front().time, track.back().time});
    Scatter scatter;
    for (std::size_t i = 1; i < track.size(); i += 2) {
      const ClockPoint point = clock.at(track[i].time).value();
      scatter.add(speed_of_light_mps * (point.offset_s - track[i].offset_s), speed_of_light_mps * point.sigma_s);
    }
    EXPECT_NEAR(scatter.error_over_sigma(), 1, 0.5) << to_string(satellite);
    EXPECT_EQ(clock.at(thinned[9].time).value().sigma_s, 0);
  }
}

}  // namespace
}  // namespace perigee::nav
