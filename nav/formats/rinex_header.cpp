#include "nav/formats/rinex_header.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "core/version.hpp"

namespace perigee::nav {
namespace {

constexpr std::size_t content_width = 60;

}  // namespace

std::string rinex_label(const Line& line) { return to_lower(line.field(content_width + 1, 20)); }

std::string rinex_header_line(std::string_view content, std::string_view label) {
  std::string ascii(content.substr(0, content_width));
  std::ranges::replace_if(
      ascii, [](char c) { return c < ' ' || c > '~'; }, '_');
  return fmt::format("{:{}}{:20}\n", ascii, content_width, label);
}

std::string rinex_opening(double version, std::string_view file_type, char system, GpsTime data_time) {
  const Calendar utc = data_time.utc(0);
  return rinex_header_line(fmt::format("{:9.2f}{:11}{:20}{}", version, "", file_type, system), "RINEX VERSION / TYPE") +
         rinex_header_line(
             fmt::format("perigee {:12.12}{:20}{:04}{:02}{:02} {:02}{:02}{:02.0f} UTC", perigee::version(), "",
                         utc.year, utc.month, utc.day, utc.hour, utc.minute, utc.second),
             "PGM / RUN BY / DATE");
}

}  // namespace perigee::nav
