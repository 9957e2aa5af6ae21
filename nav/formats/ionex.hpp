#pragma once

#include <filesystem>

#include "nav/products/ionosphere_maps.hpp"

namespace perigee::nav {

/// Reads the two-dimensional maps of IONEX 1. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] TecTable read_ionex(const std::filesystem::path& path);

}  // namespace perigee::nav
