#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "nav/positioning/carrier_smoother.hpp"
#include "nav/positioning/static_mean.hpp"

namespace perigee::nav {
namespace {

/// Feeds one satellite that recedes at 5 km/s, and gives the error of its smoothed code.
class Smoothing : public testing::Test {
 protected:
  double step(double code_error_m, bool lock_lost = false, double seconds = 1) {
    time_s += seconds;
    const double range_m = 2e7 + 5000 * time_s;
    const Observation observation{.satellite = {System::gps, 1},
                                  .carrier_hz = l1_carrier_hz,
                                  .pseudorange_m = range_m + code_error_m,
                                  .phase_cycles = range_m * l1_carrier_hz / speed_of_light_mps + 12'345,
                                  .lock_lost = lock_lost};
    const ObservationEpoch smoothed = smoother.smooth({GpsTime::from_week(2000, time_s), {observation}});
    return smoothed.observations.at(0).pseudorange_m.value() - range_m;
  }

  CarrierSmoother smoother{{.time_constant = Seconds{10}}};
  double time_s = 0;
};

TEST_F(Smoothing, StartsAsAMeanAndEndsWithItsTimeConstant) {
  EXPECT_NEAR(step(3), 3, 1e-6);
  EXPECT_NEAR(step(-1), 1, 1e-6);
  EXPECT_NEAR(step(-2), 0, 1e-6);
  for (int i = 0; i < 50; ++i) step(0);
  EXPECT_NEAR(step(5), 0.5, 1e-6);
}

TEST_F(Smoothing, RestartsOnLostLockAGapOrAJump) {
  step(0);
  EXPECT_NEAR(step(4, true), 4, 1e-6);
  EXPECT_NEAR(step(-4, false, 11), -4, 1e-6);
  EXPECT_NEAR(step(100), 100, 1e-6);
  time_s += 1;
  EXPECT_TRUE(smoother.smooth({.time = GpsTime::from_week(2000, time_s)}).observations.empty());
  EXPECT_NEAR(step(104), 104, 1e-6);
}

/// The spread of the smoothed codes' errors on L5 after a minute, among six satellites whose ionospheres change at
/// different rates. Some are found late, and the mixer of L5 is 5 cm/s off.
double spread_on_l5_m(double ionosphere_rate_mps, bool with_l1) {
  CarrierSmoother smoother;
  std::vector<double> errors_m;
  for (int second = 0; second <= 60; ++second) {
    ObservationEpoch epoch{GpsTime::from_week(2000, second)};
    for (int number = 1; number <= (second < 30 ? 4 : 6); ++number) {
      for (const auto& [band, carrier_hz] : {std::pair{'1', l1_carrier_hz}, std::pair{'5', 1176.45e6}}) {
        if (band == '1' && !with_l1) continue;
        const double delay_m = ionosphere_rate_mps * number * second * std::pow(l1_carrier_hz / carrier_hz, 2);
        const double phase_m = 2e7 - delay_m + (band == '5' ? 0.05 * second : 0);
        epoch.observations.push_back(
            {{System::gps, number}, {band, 'C'}, carrier_hz, 2e7 + delay_m, phase_m * carrier_hz / speed_of_light_mps});
      }
    }
    const ObservationEpoch smoothed = smoother.smooth(epoch);
    errors_m.clear();
    for (std::size_t i = 0; i < epoch.observations.size(); ++i) {
      if (epoch.observations[i].code.band != '5') continue;
      errors_m.push_back(smoothed.observations[i].pseudorange_m.value() - epoch.observations[i].pseudorange_m.value());
    }
  }
  return std::ranges::max(errors_m) - std::ranges::min(errors_m);
}

TEST(SmoothingOfBands, FollowsEachMixerAndWithTwoBandsTheIonosphere) {
  EXPECT_LT(spread_on_l5_m(0, true), 1e-6);
  EXPECT_GT(spread_on_l5_m(0.01, false), 1);
  EXPECT_LT(spread_on_l5_m(0.01, true), 1e-6);
}

TEST(StaticMean, WeighsEachAxisByItsVariance) {
  StaticMean mean;
  mean.add({.position = {6e6, 0, 0}, .covariance = {{{{1, 0, 0}, {0, 4, 0}, {0, 0, 1}}}}});
  const PointSolution both =
      mean.add({.position = {6e6 + 5, 5, 5}, .covariance = {{{{4, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}});
  EXPECT_LT(norm(both.position - Position<Itrf>{6e6 + 1, 4, 2.5}), 1e-9);
  EXPECT_NEAR(both.covariance.sigma_along_m({0, 0, 1}), 1, 1e-12);
}

}  // namespace
}  // namespace perigee::nav
