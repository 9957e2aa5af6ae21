#pragma once

#include "nav/positioning/point_solution.hpp"
#include "nav/positioning/sighting.hpp"

namespace perigee::nav {

/// Empty if the directions do not fix a position at all.
[[nodiscard]] std::optional<Dop> dilution_of_precision(std::span<const Sighting> sightings);

}  // namespace perigee::nav
