#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nav/products/orbit_arc.hpp"
#include "nav/products/orbit_table.hpp"

namespace perigee::nav {

/// The path of one satellite, transmitter or low orbiter, through the positions of one or more SP3 files.
/// Each file is interpolated on its own, because consecutive days disagree by centimetres.
class Trajectory {
 public:
  using Point = OrbitPoint;

  /// `name` is the files' own, such as "L09". They may come in any order and overlap.
  Trajectory(const std::vector<OrbitTable>& tables, const std::string& name);

  /// Empty in a gap or a manoeuvre, more than one step beyond a file, and where fewer than seven samples are in a row.
  [[nodiscard]] std::optional<Point> at(GpsTime time) const;
  /// From the first sample to the last.
  [[nodiscard]] std::optional<TimeSpan> span() const;

 private:
  struct Piece {
    OrbitArc arc;
    /// Where the arc has the first claim, and where it may be extrapolated if no other has.
    TimeSpan own;
    TimeSpan reach;
  };

  void add(const OrbitTable& table, std::vector<OrbitSample> samples, const OrbitSample* next_file);

  /// The later overrides the earlier.
  std::vector<Piece> pieces_;
};

}  // namespace perigee::nav
