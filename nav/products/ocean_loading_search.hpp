#pragma once

#include <string_view>
#include <vector>

#include "nav/products/ocean_loading.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

/// The entry of that name, or else the one that shares its first four characters, in either case; or else the nearest
/// within 10 km. A namesake that the file puts farther away than that is another station. Null if there is none.
[[nodiscard]] const OceanLoading* find_ocean_loading(const std::vector<OceanLoading>& stations, std::string_view name,
                                                     const std::optional<Position<Itrf>>& position);

[[nodiscard]] ProductSummary summarise(const std::vector<OceanLoading>& stations);

}  // namespace perigee::nav
