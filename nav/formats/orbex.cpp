#include "nav/formats/orbex.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/statistics.hpp"
#include "nav/formats/product_fields.hpp"

namespace perigee::nav {
namespace {

TimeScale read_header(LineReader& lines) {
  const Line first = lines.take("the header");
  if (!first.text().starts_with("%=ORBEX")) {
    first.fail("this is not the first line of an ORBEX file", "check that it is the right file");
  }
  TimeScale scale = TimeScale::gps;
  while (true) {
    const Line line = lines.take("the header");
    Words words(line);
    const std::string_view keyword = words.next();
    if (keyword == "+EPHEMERIS/DATA") return scale;
    if (keyword == "TIME_SYSTEM") scale = read_time_scale(line, words.next());
    if (keyword == "FRAME_TYPE" && words.next() != "ECEF") {
      line.fail("the frame is not Earth-fixed", "use a file with FRAME_TYPE ECEF, as the IGS's are");
    }
  }
}

void read_attitude(const Line& line, GpsTime time, AttitudeTable& table) {
  const auto satellite = read_satellite(line, line.field(6, 3));
  if (!satellite) return;
  // Flags may stand between the name and the count.
  Words words(line, 22);
  if (words.integer("the number of values") != 4) line.fail("an attitude should have four values");
  AttitudeSample sample{.time = time};
  double length = 0;
  for (double& part : sample.quaternion) {
    part = words.number("a part of the quaternion");
    length += part * part;
  }
  length = std::sqrt(length);
  if (std::abs(length - 1) > 1e-5) line.fail(fmt::format("the quaternion's length is {:.6f}, not 1", length));
  for (double& part : sample.quaternion) part /= length;

  auto& track = table.tracks[*satellite];
  if (!track.empty() && track.back().time == time) line.fail("this satellite has two attitudes at this epoch");
  track.push_back(sample);
}

}  // namespace

AttitudeTable read_orbex(const std::filesystem::path& path) {
  LineReader lines(path);
  const TimeScale scale = read_header(lines);
  AttitudeTable table;
  std::optional<GpsTime> epoch;
  std::vector<double> steps_s;
  while (true) {
    const Line line = lines.take("the EPHEMERIS/DATA block");
    Words words(line);
    const std::string_view kind = words.next();
    if (kind == "-EPHEMERIS/DATA") break;
    if (kind == "##") {
      const GpsTime time = from_scale(words.calendar(), scale);
      if (epoch && time <= *epoch) line.fail("this epoch is not later than the one before it");
      if (epoch) steps_s.push_back((time - *epoch).count());
      epoch = time;
    } else if (kind == "ATT") {
      if (!epoch) line.fail("an attitude comes before the first epoch line");
      read_attitude(line, *epoch, table);
    }
  }
  if (!steps_s.empty()) table.interval = Seconds{median(std::move(steps_s))};
  return table;
}

}  // namespace perigee::nav
