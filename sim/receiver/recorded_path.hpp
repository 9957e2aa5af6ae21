#pragma once

#include "sim/receiver/trajectory.hpp"

namespace perigee::sim {

/// An SP3 orbit is interpolated as products are, and other positions by a cubic spline. Throws a `DataError` if the
/// file does not cover the scenario.
[[nodiscard]] Trajectory recorded_path(const RecordedPath& path, const Scenario& scenario);

}  // namespace perigee::sim
