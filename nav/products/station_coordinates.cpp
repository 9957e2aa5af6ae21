#include "nav/products/station_coordinates.hpp"

#include <set>

#include "core/text.hpp"

namespace perigee::nav {

const StationSolution* find_station(const std::vector<StationCoordinates>& files, std::string_view name, GpsTime time) {
  const std::string wanted = to_lower(trim(name).substr(0, 4));
  const auto remoteness = [&](const StationSolution& solution) {
    return std::pair{solution.span.distance_to(time), std::chrono::abs(solution.epoch - time)};
  };
  const StationSolution* best = nullptr;
  for (const StationCoordinates& file : files) {
    for (const StationSolution& solution : file.solutions) {
      if (to_lower(solution.station) != wanted) continue;
      if (best == nullptr || remoteness(solution) < remoteness(*best)) best = &solution;
    }
  }
  return best;
}

ProductSummary summarise(const StationCoordinates& coordinates) {
  ProductSummary summary;
  std::set<std::string> stations;
  std::size_t velocities = 0;
  for (const StationSolution& solution : coordinates.solutions) {
    extend(summary.span, solution.span);
    stations.insert(solution.station);
    velocities += solution.velocity ? 1 : 0;
  }
  summary.counts = {{"stations", stations.size()}};
  if (velocities > 0) summary.counts.emplace_back("velocities", velocities);
  if (coordinates.post_seismic_terms > 0) {
    summary.counts.emplace_back("post_seismic_terms", coordinates.post_seismic_terms);
  }
  if (stations.empty()) summary.notes.emplace_back("no station coordinates");
  return summary;
}

}  // namespace perigee::nav
