#pragma once

#include <filesystem>
#include <vector>

#include "nav/products/almanac.hpp"

namespace perigee::nav {

/// Reads a YUMA or a SEM almanac of GPS or QZSS. Both count weeks to 1024, and get the era nearest to `reference`.
/// Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] std::vector<Almanac> read_almanac(const std::filesystem::path& path, GpsTime reference);

}  // namespace perigee::nav
