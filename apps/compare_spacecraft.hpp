#pragma once

#include <filesystem>

#include "apps/console.hpp"
#include "apps/json.hpp"
#include "nav/positioning/orbit_comparison.hpp"

namespace perigee::apps {

/// What `perigee compare` says of an orbit.
struct SpacecraftReport {
  nav::OrbitComparison comparison;
  nav::Coverage coverage;
};

/// Of positions. Null if there are none.
[[nodiscard]] Json to_json(const std::optional<nav::OrbitStatistics>& statistics_m);
[[nodiscard]] Json to_json(const SpacecraftReport& report);
void print(Console& console, const SpacecraftReport& report);
/// A CSV with a row for each epoch.
void write_differences(const std::filesystem::path& path, const nav::OrbitComparison& comparison);

}  // namespace perigee::apps
