#include "nav/products/clock_table.hpp"

namespace perigee::nav {

ProductSummary summarise(const ClockTable& table) {
  ProductSummary summary;
  std::size_t values = 0;
  for (const auto& [satellite, track] : table.tracks) {
    extend(summary.span, {track.front().time, track.back().time});
    values += track.size();
  }
  summary.counts = {{"satellites", table.tracks.size()}, {"clock_values", values}};
  if (!table.biases.wide_lane.empty()) summary.counts.emplace_back("wide_lane_biases", table.biases.wide_lane.size());
  if (!table.agency.empty()) summary.notes.push_back("by " + table.agency);
  return summary;
}

}  // namespace perigee::nav
