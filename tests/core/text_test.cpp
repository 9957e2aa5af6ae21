#include "core/text.hpp"

#include <gtest/gtest.h>

#include "core/satellite.hpp"

namespace perigee {
namespace {

TEST(Text, NumbersMayBeWrittenAsFortranDoes) {
  EXPECT_EQ(parse_number(" -.5D+02 "), -50.0);
  EXPECT_EQ(parse_number("+1e3"), 1000.0);
  for (const auto* text : {"", "1,5", "1.5x", "nan", "inf", "1e999", "+-1"}) EXPECT_FALSE(parse_number(text)) << text;
}

TEST(Text, FrequenciesTakePrefixesAndUnits) {
  for (const auto* text : {"4e6", "4M", "4MHz", "4 mhz", "4000k", "0.004G", "4Msps", "4000000Hz"}) {
    EXPECT_EQ(parse_frequency_hz(text), 4e6) << text;
  }
  EXPECT_EQ(parse_frequency_hz("1575.42M"), 1'575'420'000.0);
  for (const auto* text : {"", "MHz", "4X", "4,092M"}) EXPECT_FALSE(parse_frequency_hz(text)) << text;
  EXPECT_EQ(format_frequency(4.092e6), "4.092 MHz");
}

TEST(Text, SatellitesReadBackAsWritten) {
  EXPECT_EQ(to_string(parse_satellite("e 7").value()), "E07");
  for (const auto* text : {"", "G", "G00", "X01", "G100"}) EXPECT_FALSE(parse_satellite(text)) << text;
}

}  // namespace
}  // namespace perigee
