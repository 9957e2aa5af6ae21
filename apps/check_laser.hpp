#pragma once

#include "apps/check_arcs.hpp"
#include "nav/laser/laser_check.hpp"

namespace perigee::apps {

/// What the user can say of the laser check. What is empty is chosen from the files.
struct LaserRequest {
  std::optional<std::string> target;
  std::optional<std::string> spacecraft;
  std::optional<std::array<double, 3>> reflector_offset_m;
  std::optional<double> sphere_offset_m;
  nav::LaserLimits limits;
};

struct LaserRun {
  /// Of one target. The checks point into them.
  std::vector<nav::LaserPass> passes;
  nav::Position<nav::Body> reflector;
  double sphere_offset_m = 0;
  /// Of the smooth pieces together, and of the kinematic ones.
  std::vector<std::pair<std::string_view, nav::LaserCheck>> checks;
};

/// Empty if no file holds laser ranges. Throws a `DataError` if none of them can be used.
[[nodiscard]] std::optional<LaserRun> run_laser_check(const LaserRequest& request,
                                                      std::span<const nav::InputFile> files,
                                                      std::span<const OrbitPiece> pieces, Reporter& reporter);

/// "42 outside the orbit, 3 below the mask".
[[nodiscard]] std::string left_out_text(const nav::LaserCheck& check);
[[nodiscard]] Json to_json(const LaserRun& run);
void print(Console& console, const LaserRun& run);
/// A CSV with a row for each normal point.
void write_laser_residuals(const std::filesystem::path& path, const LaserRun& run);

}  // namespace perigee::apps
