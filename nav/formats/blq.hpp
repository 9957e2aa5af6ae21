#pragma once

#include <filesystem>
#include <vector>

#include "nav/products/ocean_loading.hpp"

namespace perigee::nav {

/// Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] std::vector<OceanLoading> read_blq(const std::filesystem::path& path);

}  // namespace perigee::nav
