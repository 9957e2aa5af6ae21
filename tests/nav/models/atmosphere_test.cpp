#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "core/signal.hpp"
#include "nav/models/ionosphere.hpp"
#include "nav/models/observation_model.hpp"
#include "nav/models/troposphere.hpp"

namespace perigee::nav {
namespace {

constexpr double deg = radians_per_degree;
constexpr Klobuchar active_sun{3.82e-8, 1.49e-8, -1.79e-7, 0, 1.43e5, 0, -3.28e5, 1.13e5};

double klobuchar_m(const Geodetic& site, const LookAngles& look, double time_of_week_s) {
  return klobuchar_delay_m(active_sun, site, look, GpsTime::from_week(2000, time_of_week_s));
}

TEST(Klobuchar, AgreesWithRtklib) {
  // From ionmodel() of RTKLIB, through pyrtklib 0.2.7.
  EXPECT_NEAR(klobuchar_m({40 * deg, -100 * deg}, {210 * deg, 20 * deg}, 593'100), 23.784147585, 1e-6);
  EXPECT_NEAR(klobuchar_m({-33 * deg, 151 * deg}, {45 * deg, 60 * deg}, 10'000), 10.187405227, 1e-6);
  EXPECT_NEAR(klobuchar_m({78 * deg, 15 * deg}, {0, 5 * deg}, 40'000), 14.707831776, 1e-6);
  EXPECT_NEAR(klobuchar_m({10 * deg, 0}, {90 * deg, 90 * deg}, 3600), 1.499609842, 1e-6);
  EXPECT_NEAR(klobuchar_m({-5 * deg, -179 * deg}, {270 * deg, 10 * deg}, 1000), 31.676528330, 1e-6);
}

TEST(Troposphere, AgreesWithRtklib) {
  // From tropmodel() at the zenith and tropmapf() in late April. RTKLIB adds Niell's small term for height.
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 0}, 90 * deg), 2.3930, 0.002);
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 2000}, 90 * deg), 1.8481, 0.002);
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 9000}, 90 * deg), 0.7024, 0.002);
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 0}, 15 * deg), 9.0968, 0.005);
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 0}, 5 * deg), 24.291, 0.02);
  EXPECT_NEAR(troposphere_delay_m({45 * deg, 0, 2000}, 5 * deg), 18.821, 0.1);
}

TEST(Atmosphere, FadesWithoutAJumpFromBelowSeaLevelToOrbit) {
  for (const double elevation_rad : {-20 * deg, 0.0, 30 * deg}) {
    const auto delay_m = [&](double height_m) {
      const Geodetic site{0.5, 0, height_m};
      return troposphere_delay_m(site, elevation_rad) + klobuchar_m(site, {1, elevation_rad}, 50'000);
    };
    for (int height_m = -2000; height_m < 400'000; height_m += 20) {
      const double drop_m = delay_m(height_m) - delay_m(height_m + 20);
      ASSERT_GE(drop_m, 0) << height_m;
      ASSERT_LT(drop_m, height_m < 50'000 ? 0.4 : 0.005) << height_m;
    }
    EXPECT_GT(delay_m(-430), delay_m(0));
    EXPECT_EQ(delay_m(350e3), 0);
  }
}

TEST(ObservationModel, IonosphereAdvancesThePhaseAndScalesWithTheCarrier) {
  const Link l1{.carrier_hz = l1_carrier_hz, .look = {0, 90 * deg}};
  const Link half{.carrier_hz = l1_carrier_hz / 2, .look = l1.look};
  const ObservationModel model{klobuchar_ionosphere(std::nullopt), standard_troposphere()};
  const double troposphere_m = troposphere_delay_m({}, 90 * deg);
  EXPECT_NEAR(total_delay(model, l1).code_m, troposphere_m + 1.4996, 1e-4);
  EXPECT_NEAR(total_delay(model, half).phase_m, troposphere_m - 4 * 1.4996, 1e-4);
  EXPECT_GT(klobuchar_ionosphere(std::nullopt).delay(l1).variance_m2,
            klobuchar_ionosphere(Klobuchar{}).delay(l1).variance_m2);
}

}  // namespace
}  // namespace perigee::nav
