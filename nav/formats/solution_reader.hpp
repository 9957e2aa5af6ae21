#pragma once

#include <filesystem>
#include <vector>

#include "nav/formats/solution_row.hpp"

namespace perigee::nav {

// Both give the rows in order of time, and throw a `DataError` that names the line if the file is malformed.

/// Goes by the columns' names, and needs `time_gps`, `x_m`, `y_m` and `z_m`. Takes a spreadsheet's quotes, semicolons
/// and tabs too.
[[nodiscard]] std::vector<SolutionRow> read_solution_csv(const std::filesystem::path& path);

/// Reads RTKLIB's x/y/z and latitude/longitude/height layouts, with either form of time, in GPS time, UTC or JST.
[[nodiscard]] std::vector<SolutionRow> read_rtklib_pos(const std::filesystem::path& path);

}  // namespace perigee::nav
