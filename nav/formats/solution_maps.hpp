#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "nav/formats/solution_row.hpp"

namespace perigee::nav {

// Both hold the track as a line, if there are two rows or more, and a point for each row. Give a static solution's last
// row alone.

void write_geojson(const std::filesystem::path& path, std::span<const SolutionRow> rows, std::string_view name);
void write_kml(const std::filesystem::path& path, std::span<const SolutionRow> rows, std::string_view name);

}  // namespace perigee::nav
