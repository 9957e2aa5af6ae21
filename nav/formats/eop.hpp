#pragma once

#include <filesystem>

#include "nav/products/eop_series.hpp"

namespace perigee::nav {

// These throw a `DataError` that names the line if the file is malformed.

/// Reads version 2 of the IGS's ERP format.
[[nodiscard]] EopTable read_erp(const std::filesystem::path& path);
/// Reads the IERS's C04 (14 or 20) or finals2000A, from 1980 on.
[[nodiscard]] EopTable read_iers_eop(const std::filesystem::path& path);

}  // namespace perigee::nav
