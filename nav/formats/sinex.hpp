#pragma once

#include <filesystem>

#include "nav/products/station_coordinates.hpp"

namespace perigee::nav {

/// Reads the estimated positions and velocities. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] StationCoordinates read_sinex(const std::filesystem::path& path);

}  // namespace perigee::nav
