#include "core/time.hpp"

#include <gtest/gtest.h>

#include "core/time_scale.hpp"

namespace perigee {
namespace {

GpsTime gps(std::string_view text) { return GpsTime::from_calendar(parse_iso8601(text).value()); }

TEST(GpsTime, WeekRolloversFallOnTheirPublishedDates) {
  EXPECT_EQ(gps("1980-01-06"), GpsTime::from_week(0, 0));
  EXPECT_EQ(gps("1999-08-22"), GpsTime::from_week(1024, 0));
  EXPECT_EQ(gps("2019-04-07"), GpsTime::from_week(2048, 0));
  EXPECT_EQ(gps("2019-04-06T23:59:59.5").week(), 2047);
  EXPECT_EQ(gps("2019-04-06T23:59:59.5").seconds_of_week(), 604'799.5);
}

TEST(GpsTime, KeepsAFemtosecondDecadesAfterTheOrigin) {
  const GpsTime time = gps("2026-01-01T00:00:00.25");
  EXPECT_NEAR((time + Seconds{1e-15} - time).count(), 1e-15, 1e-16);
  EXPECT_LT((gps("2026-01-01") - Seconds{1e-20}).fraction_s(), 1.0);
}

TEST(GpsTime, RoundingCarriesIntoTheDate) {
  EXPECT_EQ(to_iso8601(gps("2020-12-31T23:59:59.9996")), "2021-01-01T00:00:00.000");
  EXPECT_EQ(to_iso8601(gps("2020-02-29T01:02:03.4"), 0), "2020-02-29T01:02:03");
}

TEST(GpsTime, UtcStepsAtALeapSecond) {
  const auto utc = [](std::string_view text) { return GpsTime::from_utc(parse_iso8601(text).value()); };
  EXPECT_EQ(utc("2016-12-31T23:59:59"), gps("2017-01-01T00:00:16"));
  EXPECT_EQ(utc("2016-12-31T23:59:60"), gps("2017-01-01T00:00:17"));
  EXPECT_EQ(utc("2017-01-01T00:00:00"), gps("2017-01-01T00:00:18"));
  EXPECT_EQ(to_iso8601(gps("2012-01-26T12:00:15").utc(), 0), "2012-01-26T12:00:00");
}

TEST(GpsTime, TimeOfWeekResolvesAcrossTheEndOfAWeek) {
  EXPECT_EQ(GpsTime::from_week(2000, 604'790).nearest_with_seconds_of_week(5), GpsTime::from_week(2001, 5));
  EXPECT_EQ(GpsTime::from_week(2001, 5).nearest_with_seconds_of_week(604'790), GpsTime::from_week(2000, 604'790));
}

TEST(Iso8601, ReadsShortFormsAndZones) {
  EXPECT_EQ(gps("2017-09-11T11:18Z"), gps("2017-09-11 11:18:00.0"));
  EXPECT_EQ(gps("2015-04-08T17:30:0.0Z"), gps("2015-04-08T17:30"));
  EXPECT_EQ(gps("2020-01-01T01:00:00+02:30"), gps("2019-12-31T22:30"));
}

TEST(Iso8601, RejectsWhatIsNoDate) {
  for (const auto* text : {"", "2021-02-29", "01/02/2024", "2020-06-25T25:00", "2020-06-25T12", "2020-06-25x"}) {
    EXPECT_FALSE(parse_iso8601(text)) << text;
  }
}

TEST(TimeScale, EachShowsItsOwnReadingOfOneInstant) {
  const GpsTime time = GpsTime::from_calendar({2020, 6, 25, 22, 0, 0});
  const std::vector<std::pair<TimeScale, std::string>> readings{
      {TimeScale::gps, "2020-06-25T22:00:00.000"},    {TimeScale::galileo, "2020-06-25T22:00:00.000"},
      {TimeScale::beidou, "2020-06-25T21:59:46.000"}, {TimeScale::glonass, "2020-06-26T00:59:42.000"},
      {TimeScale::utc, "2020-06-25T21:59:42.000"},    {TimeScale::tai, "2020-06-25T22:00:19.000"},
      {TimeScale::tt, "2020-06-25T22:00:51.184"}};
  for (const auto& [scale, reading] : readings) {
    EXPECT_EQ(to_iso8601(to_scale(time, scale)), reading);
    EXPECT_NEAR((from_scale(parse_iso8601(reading).value(), scale) - time).count(), 0, 1e-12) << reading;
  }
  EXPECT_EQ(from_scale({2006, 1, 1}, TimeScale::beidou), GpsTime::from_utc({2006, 1, 1}));
  EXPECT_EQ(from_scale({2006, 1, 1}, TimeScale::beidou).week(), beidou_first_week);
}

TEST(TimeScale, GlonassLeapsAtThreeInTheMorning) {
  const auto moscow = [](int hour, int minute, double second) {
    return from_scale({2017, 1, 1, hour, minute, second}, TimeScale::glonass);
  };
  EXPECT_EQ(moscow(2, 59, 60) - moscow(2, 59, 59), Seconds{1});
  EXPECT_EQ(moscow(3, 0, 0) - moscow(2, 59, 59), Seconds{2});
  EXPECT_EQ(time_scale_of_label("GLO"), TimeScale::utc);
  EXPECT_FALSE(time_scale_of_label("CET"));
}

}  // namespace
}  // namespace perigee
