#include "sdr/orbit_book.hpp"

#include <gtest/gtest.h>

namespace perigee::sdr {
namespace {

TEST(OrbitBook, TakesStateVectorsAndAlmanacsOfItsOwnEra) {
  const GpsTime now = GpsTime::from_week(2300, 1000);
  const nav::Almanac almanac{.satellite = {System::glonass, 5}, .toa = now - Seconds{9000}, .glonass_channel = 1};
  nav::Almanac misdated = almanac;
  misdated.satellite.number = 6;
  misdated.toa = GpsTime::from_week(2300 - 1024, 0);

  OrbitBook book{nav::BroadcastStore()};
  EXPECT_FALSE(book.take(std::vector{nav::Decoded{.almanacs = {almanac, misdated}}}, now));
  EXPECT_EQ(book.all().almanacs().size(), 1U);
  EXPECT_EQ(middle_time(book.all()), almanac.toa);

  const std::vector<nav::Decoded> frames{
      {.glonass_ephemeris = nav::GlonassEphemeris{.satellite = {System::glonass, 1}, .channel = 1, .toe = now}},
      {.sbas_ephemeris = nav::SbasEphemeris{.satellite = {System::sbas, 23}, .toe = now + Seconds{64}}}};
  EXPECT_TRUE(book.take(frames, now));
  EXPECT_FALSE(book.take(frames, now));
  EXPECT_EQ(middle_time(book.decoded()), now);
  EXPECT_EQ(book.decoded().known_satellites().size(), 3U);
  EXPECT_EQ(book.all().glonass_slots(1), (std::vector<SatelliteId>{{System::glonass, 1}, {System::glonass, 5}}));
}

}  // namespace
}  // namespace perigee::sdr
