#pragma once

#include <filesystem>
#include <vector>

#include "nav/frames/vector.hpp"

namespace perigee::nav {

struct TrackPoint {
  GpsTime time;
  Position<Itrf> position;
};

/// Reads the GGA sentences of an NMEA log, whose first fix is put at `start`, or a CSV file. That has `time_gps`,
/// `time_utc` or `time_s` since `start`, and `x_m`, `y_m` and `z_m` or `latitude_deg`, `longitude_deg` and `height_m`.
/// There are two points or more, in order of time. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] std::vector<TrackPoint> read_track(const std::filesystem::path& path, GpsTime start);

}  // namespace perigee::nav
