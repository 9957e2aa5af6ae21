#pragma once

#include <filesystem>

#include "nav/products/published_attitude.hpp"

namespace perigee::nav {

/// Reads the Earth-fixed attitude records. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] AttitudeTable read_orbex(const std::filesystem::path& path);

}  // namespace perigee::nav
