#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nav/products/orbit_table.hpp"

namespace perigee::nav {

/// The path of one satellite, transmitter or low orbiter, through the positions of one or more SP3 files.
class Trajectory {
 public:
  struct Point {
    Position<Itrf> position;
    Velocity<Itrf> velocity;
    /// Of interpolation or extrapolation alone, along any one direction.
    double sigma_m = 0;
  };

  /// `name` is the files' own, such as "L09". They may come in any order and overlap.
  Trajectory(const std::vector<OrbitTable>& tables, const std::string& name);

  /// Empty in a gap or a manoeuvre, and more than one step beyond the samples.
  [[nodiscard]] std::optional<Point> at(GpsTime time) const;
  /// From the first sample to the last.
  [[nodiscard]] std::optional<TimeSpan> span() const;
};

}  // namespace perigee::nav
