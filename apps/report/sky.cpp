#include "apps/report/sky.hpp"

#include "core/constants.hpp"

namespace perigee::apps::report {

Line line_of(System system, std::vector<Point> points, Style style) {
  return {std::string(system_name(system)), std::move(points), style, std::string(1, system_letter(system))};
}

void SkyTracks::add(double time_s, SatelliteId satellite, const nav::LookAngles& look) {
  constexpr double least_step_deg = 0.8;
  const Point place{look.azimuth_rad / radians_per_degree, look.elevation_rad / radians_per_degree};
  const auto [entry, is_new] = last_.try_emplace(satellite, Last{time_s, place});
  Last& last = entry->second;
  last.time_s = time_s_ = time_s;
  const double step_deg =
      std::abs(place.x - last.place_deg.x) * (90 - place.y) * radians_per_degree + std::abs(place.y - last.place_deg.y);
  if (!is_new && step_deg < least_step_deg) return;
  last.place_deg = place;
  tracks_[satellite.system].add(place);
}

Points SkyTracks::card(Width width, std::vector<std::string> sides) const {
  Plot plot{{"Sky", width, "The names mark where the satellites were last."}, {.decimals = 1}, {.decimals = 1}};
  std::map<System, Line> named;
  for (const auto& [satellite, last] : last_) {
    if (last.time_s < time_s_) continue;
    Line& line = named[satellite.system];
    line.colour = std::string(1, system_letter(satellite.system));
    line.points.push_back(last.place_deg);
    line.labels.push_back(to_string(satellite));
  }
  plot.lines.reserve(tracks_.size() + named.size());
  for (const auto& [system, cloud] : tracks_) plot.lines.push_back(line_of(system, cloud.points()));
  for (auto& [system, line] : named) plot.lines.push_back(std::move(line));
  return {std::move(plot), Projection::sky, std::move(sides)};
}

}  // namespace perigee::apps::report
