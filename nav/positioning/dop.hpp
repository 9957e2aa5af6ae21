#pragma once

#include <span>

#include "nav/frames/geodetic.hpp"
#include "nav/positioning/point_solution.hpp"

namespace perigee::nav {

/// Empty if the directions do not fix a position at all.
[[nodiscard]] std::optional<Dop> dilution_of_precision(std::span<const Direction<Itrf>> directions,
                                                       const LocalFrame& horizon);

}  // namespace perigee::nav
