#include "nav/models/precise_corrections.hpp"

#include <gtest/gtest.h>

#include "nav/formats/antex.hpp"
#include "nav/products/antenna_catalogue.hpp"
#include "tests/support/files.hpp"

namespace perigee::nav {
namespace {

/// A satellite straight above a receiver on the equator.
Link overhead(SatelliteId satellite, char band) {
  return {.emission = {.line_of_sight = {1, 0, 0}},
          .satellite = satellite,
          .band = band,
          .satellite_axes = {{0, 0, 1}, {0, 1, 0}, {-1, 0, 0}},
          .receiver_axes = {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}};
}

// Both phase centres lie between the two reference points, so each shortens the range by its height in the ANTEX file.
TEST(AntennaCorrections, ShortenAVerticalRangeByThePublishedOffsets) {
  SKIP_WITHOUT_DATA();
  AntennaCatalogue catalogue;
  catalogue.add(read_antex(test::data_file("data/antex/igs14_assembled_2020-2021.atx.gz")));
  const Correction receiver = receiver_antenna(*catalogue.receiver("ASH701945E_M    SCIS").antenna);
  EXPECT_NEAR(receiver.delay(overhead({System::gps, 1}, '1')).phase_m, -0.08756, 1e-6);
  EXPECT_NEAR(receiver.delay(overhead({System::gps, 1}, '2')).code_m, -0.11920, 1e-6);

  Link link = overhead({System::galileo, 1}, '5');
  link.satellite_antenna = catalogue.satellite(link.satellite, GpsTime::from_calendar({2020, 6, 25}));
  constexpr double e1_m = 0.72610;
  constexpr double e5a_m = 0.61710;
  EXPECT_NEAR(satellite_antenna(false).delay(link).code_m, -e5a_m, 1e-6);
  EXPECT_NEAR(satellite_antenna(true).delay(link).code_m, -(2.260604 * e1_m - 1.260604 * e5a_m), 1e-6);
}

}  // namespace
}  // namespace perigee::nav
