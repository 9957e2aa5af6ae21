#pragma once

#include <filesystem>

#include "nav/products/clock_table.hpp"

namespace perigee::nav {

/// Reads the satellites' clocks of RINEX clock 2 to 3.04. Throws a `DataError` that names the line if it is malformed.
[[nodiscard]] ClockTable read_rinex_clock(const std::filesystem::path& path);

}  // namespace perigee::nav
