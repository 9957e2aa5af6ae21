#include "nav/frames/geodetic.hpp"

#include <gtest/gtest.h>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

struct OtherFrame;
template <class A, class B>
concept Addable = requires(A a, B b) {
  a + b;
};
static_assert(Addable<Position<Itrf>, Position<Itrf>>);
static_assert(!Addable<Position<Itrf>, Position<OtherFrame>> && !Addable<Position<Itrf>, Velocity<Itrf>>);

TEST(Geodetic, AxesHaveThePublishedLengths) {
  EXPECT_NEAR(to_position({0, pi / 2, 0}).y, 6'378'137.0, 1e-9);
  EXPECT_NEAR(to_position({pi / 2, 0, 0}).z, 6'356'752.3142, 1e-4);
  EXPECT_NEAR(to_geodetic({0, 0, -6'356'852.3142}).height_m, 100, 1e-4);
}

TEST(Geodetic, RoundTripsFromThePolesToBeyondGeostationaryHeight) {
  for (const double height_m : {-100e3, 0.0, 8848.0, 450e3, 20'200e3, 60'000e3}) {
    for (const double latitude_deg : {-90.0, -89.9999999, -45.0, 0.0, 1e-9, 23.4, 55.5, 89.0, 90.0}) {
      const Geodetic site{latitude_deg * radians_per_degree, -2.5, height_m};
      const Geodetic back = to_geodetic(to_position(site));
      EXPECT_NEAR(back.latitude_rad, site.latitude_rad, 1e-14);
      EXPECT_NEAR(back.longitude_rad, site.longitude_rad, 1e-14);
      EXPECT_NEAR(back.height_m, height_m, 1e-7);
    }
  }
  EXPECT_EQ(to_geodetic({}).height_m, -earth_radius_m);
}

TEST(LocalFrame, StepsInLatitudeLongitudeAndHeightLookNorthEastAndUp) {
  const Geodetic site{-0.6, 2.6, 0};
  const auto look_at = [&](const Geodetic& target) {
    return LocalFrame(site).look_angles(direction_of(to_position(target) - to_position(site)));
  };
  EXPECT_NEAR(look_at({-0.600001, 2.6, 0}).azimuth_rad, pi, 1e-6);
  EXPECT_NEAR(look_at({-0.6, 2.600001, 0}).azimuth_rad, pi / 2, 1e-6);
  EXPECT_NEAR(look_at({-0.6, 2.599999, 0}).azimuth_rad, 3 * pi / 2, 1e-6);
  EXPECT_NEAR(look_at({-0.6, 2.600001, 0}).elevation_rad, 0, 1e-6);
  EXPECT_NEAR(look_at({-0.6, 2.6, 1000}).elevation_rad, pi / 2, 1e-9);
}

TEST(LowestHeight, IsAtTheLimbOrAtAnEnd) {
  EXPECT_NEAR(lowest_height_m({-3e6, 0, 6'456'752.3142}, {2e7, 0, 6'456'752.3142}), 100e3, 1e-3);
  EXPECT_NEAR(lowest_height_m({earth_radius_m + 500, 0, 0}, {2e7, 1e7, 0}), 500, 1e-6);
  EXPECT_LT(lowest_height_m({7e6, 0, 0}, {-2e7, 1e7, 0}), 0);
}

}  // namespace
}  // namespace perigee::nav
