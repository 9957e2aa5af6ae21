#include "nav/formats/solution_row.hpp"

#include <array>
#include <set>

namespace perigee::nav {

std::string_view name_of(SolutionStatus status) {
  constexpr std::array<std::string_view, 3> names{"single", "float", "fixed"};
  return names.at(static_cast<std::size_t>(status));
}

void SolutionRow::set_satellites(const std::vector<SatelliteId>& used) {
  satellites = static_cast<int>(used.size());
  std::set<System> present;
  for (const SatelliteId satellite : used) present.insert(satellite.system);
  systems.clear();
  for (const System system : present) systems += system_letter(system);
}

void SolutionRow::set_sigmas(const Enu& sigmas_m) {
  const LocalFrame local(to_geodetic(position));
  PositionCovariance sum;
  for (const auto& axis : {sigmas_m.east * local.east, sigmas_m.north * local.north, sigmas_m.up * local.up}) {
    const std::array parts{axis.x, axis.y, axis.z};
    for (std::size_t i = 0; i < 3; ++i) {
      for (std::size_t j = 0; j < 3; ++j) sum.m2[i][j] += parts[i] * parts[j];
    }
  }
  covariance = sum;
}

SolutionRow to_row(const PointSolution& solution) {
  SolutionRow row{.time = solution.time,
                  .position = solution.position,
                  .covariance = solution.covariance,
                  .clock_offset_s = solution.clock_offset_s,
                  .pdop = solution.dop.position};
  row.set_satellites(solution.used);
  if (solution.motion) {
    row.velocity = solution.motion->velocity;
    row.clock_drift = solution.motion->clock_drift;
  }
  return row;
}

}  // namespace perigee::nav
