#include "nav/formats/blq.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

bool at_comment(const LineReader& lines) { return lines.peek() && trim(lines.peek()->text()).starts_with("$$"); }

/// From "$$ WTZR,   RADI TANG  lon/lat:   12.8789   49.1442  666.007". Old files have no height.
std::optional<Geodetic> read_site(const Line& comment) {
  constexpr std::string_view mark = "lon/lat:";
  const std::size_t place = to_lower(comment.text()).find(mark);
  if (place == std::string::npos) return std::nullopt;
  Words words(comment, place + mark.size() + 1);
  const double longitude_deg = words.number("the longitude");
  const double latitude_deg = words.number("the latitude");
  return Geodetic{latitude_deg * radians_per_degree, std::remainder(longitude_deg, 360) * radians_per_degree,
                  parse_number(words.next()).value_or(0)};
}

OceanLoading::Waves read_waves(const Line& line, std::string_view what, double largest, double scale) {
  Words words(line);
  OceanLoading::Waves waves{};
  for (double& wave : waves) {
    const double value = words.number(what);
    if (std::abs(value) > largest) line.fail(fmt::format("{} cannot be {}", what, value));
    wave = scale * value;
  }
  if (!words.next().empty()) line.fail("there are more than eleven waves", "use a file with the usual eleven");
  return waves;
}

}  // namespace

std::vector<OceanLoading> read_blq(const std::filesystem::path& path) {
  LineReader lines(path);
  std::vector<OceanLoading> stations;
  while (true) {
    while (at_comment(lines)) lines.take("a comment");
    // The provider's mail ends with a list of errors and warnings.
    if (!lines.peek() || trim(lines.peek()->text()).starts_with("Errors:")) return stations;

    const Line name = lines.take("a station");
    Words eleven(name);
    eleven.skip(10);
    if (!eleven.next().empty()) name.fail("a station's name should be here");
    OceanLoading& station = stations.emplace_back(OceanLoading{.station = std::string(trim(name.text()))});
    while (at_comment(lines)) {
      if (const auto site = read_site(lines.take("a comment"))) station.site = site;
    }
    for (auto& waves : station.amplitude_m) waves = read_waves(lines.take("a station"), "an amplitude", 0.5, 1);
    for (auto& waves : station.phase_rad) {
      waves = read_waves(lines.take("a station"), "a phase", 360, radians_per_degree);
    }
  }
}

}  // namespace perigee::nav
