#pragma once

#include <filesystem>
#include <vector>

#include "nav/products/antenna.hpp"

namespace perigee::nav {

/// Reads the absolute calibrations of ANTEX 1. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] std::vector<Antenna> read_antex(const std::filesystem::path& path);

}  // namespace perigee::nav
