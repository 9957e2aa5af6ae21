#include "nav/positioning/point_positioning.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "nav/estimation/fault_exclusion.hpp"
#include "nav/formats/rinex_navigation.hpp"
#include "tests/nav/support/recordings.hpp"
#include "tests/nav/support/sky.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

using fixture::noon;
using fixture::Receiver;

constexpr double millisecond_m = speed_of_light_mps / 1000;
constexpr PointSettings vacuum{.ionosphere = false, .troposphere = false};

class PointPositioning : public testing::Test {
 protected:
  [[nodiscard]] PointSolution fix(const PointSettings& settings = vacuum) const {
    const PointResult result = solve_point(epoch, store, settings);
    if (const auto* cause = std::get_if<PointFailure>(&result)) throw std::runtime_error(std::string(describe(*cause)));
    return std::get<PointSolution>(result);
  }
  [[nodiscard]] PointFailure failure(const PointSettings& settings = vacuum) const {
    return std::get<PointFailure>(solve_point(epoch, store, settings));
  }
  [[nodiscard]] double error_m() const { return norm(fix().position - site.position); }

  SatelliteId add_error(std::size_t index, double error_m) {
    Observation& observation = epoch.observations.at(index);
    observation.pseudorange_m = observation.pseudorange_m.value() + error_m;
    return observation.satellite;
  }

  /// Keeps the first few of each system.
  void keep(int gps, int galileo) {
    std::erase_if(epoch.observations,
                  [&](const Observation& o) { return --(o.satellite.system == System::gps ? gps : galileo) < 0; });
  }

  BroadcastStore store = fixture::constellations();
  Receiver site{.position = to_position({0.9, 0.2, 60}), .clock_offset_s = 1e-4};
  ObservationEpoch epoch = fixture::observe(store, site, 10);
};

TEST_F(PointPositioning, IsExactAnywhereOnEarthWithoutAFirstGuess) {
  for (const double latitude_rad : {-pi / 2, -0.7, 0.0, 0.4, pi / 2}) {
    for (const double longitude_rad : {-3.1, -1.0, 2.0}) {
      site.position = to_position({latitude_rad, longitude_rad, -400});
      epoch = fixture::observe(store, site, 10);
      EXPECT_LT(error_m(), 1e-4);
      EXPECT_EQ(fix().used.size(), epoch.observations.size());
    }
  }
}

TEST_F(PointPositioning, IsExactInOrbitWithAPoorClock) {
  for (const double clock_offset_s : {-0.08, 0.035, 3.0}) {
    site = {to_position({0.5, -1, 440e3}), {5800, 3000, -4100}, clock_offset_s, 20e-6};
    epoch = fixture::observe(store, site, -15);
    const PointSolution solution = fix({});
    EXPECT_LT(norm(solution.position - site.position), 1e-3);
    EXPECT_NEAR((solution.time - noon()).count(), 0, 1e-11);
    EXPECT_NEAR(solution.clock_offset_s, clock_offset_s, 1e-11);
    EXPECT_LT(norm(solution.motion.value().velocity - site.velocity), 1e-4);
    EXPECT_NEAR(solution.motion.value().clock_drift, 20e-6, 1e-12);
    EXPECT_EQ(solution.used.size(), epoch.observations.size());
  }
}

TEST_F(PointPositioning, MasksByElevationOnTheGroundAndByTheLimbInSpace) {
  epoch = fixture::observe(store, site, -90);
  EXPECT_EQ(fix().used.size(), fixture::observe(store, site, 5).observations.size());
  site.position = {6.8e6, 0, 0};  // the top of the atmosphere is 17.7 degrees down
  epoch = fixture::observe(store, site, -90);
  EXPECT_EQ(fix().used.size(), fixture::observe(store, site, -17.7).observations.size());
}

TEST_F(PointPositioning, FixesFromFourSatellitesOfAnyMix) {
  for (int galileo = 0; galileo <= 4; ++galileo) {
    epoch = fixture::observe(store, site, 10);
    keep(4 - galileo, galileo);
    const PointSolution solution = fix({.ionosphere = false, .troposphere = false, .max_pdop = 1000});
    EXPECT_LT(norm(solution.position - site.position), 1e-3);
    EXPECT_EQ(solution.redundancy, 0);
  }
}

TEST_F(PointPositioning, MeasuresGalileosOffset) {
  for (std::size_t i = 0; i < epoch.observations.size(); ++i) {
    if (epoch.observations[i].satellite.system == System::galileo) add_error(i, 30);
  }
  EXPECT_NEAR(fix().offsets_s.at({System::galileo}) * speed_of_light_mps, 30, 0.1);
  EXPECT_LT(error_m(), 0.05);
  EXPECT_TRUE(fix().excluded.empty());
}

TEST_F(PointPositioning, ExcludesOneFaultOfAnySize) {
  for (const double fault_m : {25.0, -300.0, millisecond_m, -20 * millisecond_m, 6000 * millisecond_m}) {
    for (std::size_t i = 0; i < epoch.observations.size(); ++i) {
      epoch = fixture::observe(store, site, 10);
      const SatelliteId faulty = add_error(i, fault_m);
      EXPECT_EQ(fix().excluded, std::vector{faulty}) << fault_m;
      EXPECT_LT(error_m(), 1e-3);
    }
  }
}

TEST_F(PointPositioning, ExcludesSeveralFaultsAtOnce) {
  const std::vector faulty{add_error(0, millisecond_m), add_error(3, millisecond_m), add_error(4, -60),
                           add_error(11, 20 * millisecond_m)};
  EXPECT_EQ(fix().excluded, faulty);
  EXPECT_LT(error_m(), 1e-3);
}

TEST_F(PointPositioning, ExcludesFaultyDopplersWithoutLosingTheirRanges) {
  for (const std::size_t i : {2, 9}) epoch.observations.at(i).doppler_hz.value() += i == 2 ? 500 : -25;
  const PointSolution solution = fix();
  EXPECT_EQ(solution.motion.value().excluded, (std::vector{solution.used.at(2), solution.used.at(9)}));
  EXPECT_LT(norm(solution.motion.value().velocity), 1e-4);
  for (Observation& observation : epoch.observations) observation.doppler_hz.reset();
  EXPECT_FALSE(fix().motion);
}

TEST_F(PointPositioning, LeavesOutAnUnhealthySatellite) {
  Ephemeris sick = fixture::ephemeris(add_error(0, 2));
  sick.health = 63;
  sick.transmitted = noon();
  store.add(sick);
  EXPECT_EQ(fix().used.size(), epoch.observations.size() - 1);
  EXPECT_LT(error_m(), 1e-3);
}

TEST_F(PointPositioning, NamesItsFailures) {
  EXPECT_EQ(failure({.max_pdop = 0.5}), PointFailure::bad_geometry);
  EXPECT_EQ(failure({.elevation_mask_rad = 1.4}), PointFailure::too_few_satellites);
  EXPECT_EQ(std::get<PointFailure>(solve_point(epoch, BroadcastStore{})), PointFailure::no_ephemerides);
  keep(5, 0);
  add_error(1, millisecond_m);
  EXPECT_EQ(failure(), PointFailure::inconsistent);
  keep(3, 0);
  EXPECT_EQ(failure(), PointFailure::too_few_satellites);
}

TEST_F(PointPositioning, SaysWhichIonosphereItUsed) {
  EXPECT_EQ(fix().ionosphere, IonosphereModel::none);
  EXPECT_EQ(fix({.troposphere = false}).ionosphere, IonosphereModel::night_floor);
  store.add(fixture::parameters());
  EXPECT_EQ(fix({.troposphere = false}).ionosphere, IonosphereModel::klobuchar);
}

TEST_F(PointPositioning, FindsASlippedBitAmongSevenSatellites) {
  for (const double fault_m : {20 * millisecond_m, -20 * millisecond_m}) {
    for (std::size_t i = 0; i < 7; ++i) {
      epoch = fixture::observe(store, site, 10);
      keep(7, 0);
      const SatelliteId faulty = add_error(i, fault_m);
      EXPECT_EQ(fix().excluded, std::vector{faulty});
    }
  }
}

TEST_F(PointPositioning, IsRarelyFooledByRangesThatAreAllWrong) {
  keep(6, 4);
  const ObservationEpoch exact = epoch;
  std::mt19937 random(1);
  const auto fixes_in = [&](int trials, double scale_m) {
    int fixes = 0;
    for (int trial = 0; trial < trials; ++trial) {
      epoch = exact;
      for (std::size_t i = 0; i < 10; ++i) add_error(i, std::normal_distribution(0.0, scale_m)(random));
      fixes += std::holds_alternative<PointSolution>(solve_point(epoch, store, vacuum)) ? 1 : 0;
    }
    return fixes;
  };
  EXPECT_LE(fixes_in(200, 300), 2);  // the one per cent that the test for luck allows
  for (const double scale_m : {millisecond_m, 1e8, 1e300}) EXPECT_EQ(fixes_in(10, scale_m), 0) << scale_m;
}

TEST_F(PointPositioning, CovarianceMatchesTheScatter) {
  // Tracking noise far above the other terms of the error budget.
  const PointSettings noisy{.ionosphere = false, .troposphere = false, .code_sigma_m = 8};
  const ObservationEpoch exact = epoch;
  const Direction<Itrf> up = LocalFrame(to_geodetic(site.position)).up;
  constexpr int trials = 400;
  std::mt19937 random(2);
  double sum = 0;
  for (int trial = 0; trial < trials; ++trial) {
    epoch = exact;
    for (std::size_t i = 0; i < epoch.observations.size(); ++i)
      add_error(i, std::normal_distribution(0.0, 8.0)(random));
    const PointSolution solution = fix(noisy);
    sum += std::pow(dot(up, solution.position - site.position) / solution.covariance.sigma_along_m(up), 2);
  }
  EXPECT_NEAR(std::sqrt(sum / trials), 1, 0.1);
}

TEST(ChiSquare, LimitFollowsTheTables) {
  EXPECT_NEAR(chi_square_limit(1), 10.828, 0.35);
  EXPECT_NEAR(chi_square_limit(10), 29.588, 0.2);
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.at(values.size() / 2);
}

/// Six minutes of a walk between buildings.
TEST(RecordedPositioning, AgreesWithTheReceiverAndWithRtklib) {
  SKIP_WITHOUT_DATA();
  const BroadcastStore store = read_rinex_navigation(test::data_file("data/navbits/f9_20211122.nav")).store;
  const auto epochs = fixture::parse_l1_observations(test::read_file(test::data_file("data/navbits/f9_20211122.obs")));
  const auto reported = fixture::ubx_fixes("f9_20211122.ubx");
  const Geodetic reported_mean{51.760314 * radians_per_degree, -1.257366 * radians_per_degree, 112.8};
  // From rnx2rtkp 2.4.3: single, GPS and Galileo, 5 degrees, broadcast ionosphere, Saastamoinen.
  const Position<Itrf> rtklib_mean{3'955'055.563, -86'808.201, 4'986'427.770};
  const LocalFrame horizon(reported_mean);

  Position<Itrf> mean;
  std::vector<double> distances_m;
  std::vector<double> speed_errors_mps;
  for (const ObservationEpoch& epoch : epochs) {
    const auto solution = std::get<PointSolution>(solve_point(epoch, store));
    const auto& [site, velocity_mps] = reported.at(std::lround(solution.time.seconds_of_week()));
    const Enu offset_m = horizon.to_enu(solution.position - to_position(site));
    const Enu ours_mps = horizon.to_enu(solution.motion.value().velocity);
    mean = mean + 1.0 / static_cast<double>(epochs.size()) * solution.position;
    distances_m.push_back(std::hypot(offset_m.east, offset_m.north));
    speed_errors_mps.push_back(std::hypot(ours_mps.east - velocity_mps.east, ours_mps.north - velocity_mps.north));
  }
  const Enu from_receiver = horizon.to_enu(mean - to_position(reported_mean));
  const Enu from_rtklib = horizon.to_enu(mean - rtklib_mean);
  std::cout << epochs.size() << " fixes, a median of " << median(distances_m) << " m and " << median(speed_errors_mps)
            << " m/s from the receiver's horizontally; mean height " << from_receiver.up << " m from its\n";
  EXPECT_LT(std::hypot(from_receiver.east, from_receiver.north), 3);
  EXPECT_LT(std::abs(from_receiver.up), 13);  // RTKLIB's own distance
  EXPECT_LT(std::hypot(from_rtklib.east, from_rtklib.north), 3);
  EXPECT_LT(median(distances_m), 5);
  EXPECT_LT(median(speed_errors_mps), 0.131);  // RTKLIB's own
}

}  // namespace
}  // namespace perigee::nav
