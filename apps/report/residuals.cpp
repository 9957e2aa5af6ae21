#include "apps/report/residuals.hpp"

#include <fmt/core.h>

#include "apps/report/sky.hpp"
#include "apps/report/words.hpp"
#include "core/constants.hpp"

namespace perigee::apps::report {
namespace {

template <class Element>
Element& grown_to(std::vector<Element>& elements, std::size_t index) {
  if (index >= elements.size()) elements.resize(index + 1);
  return elements[index];
}

const Axis rms_axis{.label = "RMS", .unit = "m", .decimals = 5};

}  // namespace

void Residuals::add(double time_s, SatelliteId satellite, const nav::LookAngles& look, double residual_m) {
  constexpr double cells_per_rad = 1 / (radians_per_degree * cell_deg);
  constexpr double lowest_rad = lowest_deg * radians_per_degree;
  const int ring = std::clamp(static_cast<int>((look.elevation_rad - lowest_rad) * cells_per_rad), 0, rings - 1);
  const int sector = std::clamp(static_cast<int>(look.azimuth_rad * cells_per_rad), 0, azimuths - 1);
  by_time_.add(time_s, residual_m);
  OfSystem& system = grown_to(systems_, static_cast<std::size_t>(satellite.system));
  system.by_ring[ring].add(residual_m);
  grown_to(system.by_number, satellite.number).add(residual_m);
  if (cells_.empty()) cells_.resize(std::size_t{rings} * azimuths);
  cells_[ring * azimuths + sector].add(residual_m);
}

Plot Residuals::by_elevation() const {
  Plot plot{{"By elevation", Width::third}, {.label = "elevation", .unit = "°", .decimals = 1}, rms_axis};
  for (std::size_t i = 0; i < systems_.size(); ++i) {
    std::vector<Point> points;
    for (int ring = 0; ring < rings; ++ring) {
      if (const Tally& tally = systems_[i].by_ring[ring]; tally.count > 0)
        points.push_back({elevation_deg(ring), tally.rms()});
    }
    if (!points.empty()) plot.lines.push_back(line_of(static_cast<System>(i), std::move(points)));
  }
  return plot;
}

Plot Residuals::by_satellite() const {
  Plot plot{{"By satellite", Width::most}, {.decimals = 0}, rms_axis};
  for (std::size_t i = 0; i < systems_.size(); ++i) {
    const auto system = static_cast<System>(i);
    std::vector<Point> points;
    for (int number = 0; number < std::ssize(systems_[i].by_number); ++number) {
      const Tally& tally = systems_[i].by_number[number];
      if (tally.count == 0) continue;
      points.push_back({static_cast<double>(plot.x.names.size()), tally.rms()});
      plot.x.names.push_back(to_string(SatelliteId{system, number}));
    }
    if (!points.empty()) plot.lines.push_back(line_of(system, std::move(points), Style::bars));
  }
  return plot;
}

Grid Residuals::by_direction(std::vector<std::string> sides) const {
  const auto is_seen = [](const Tally& cell) { return cell.count > 0; };
  // Satellites that have hardly moved make no map.
  if (std::ranges::count_if(cells_, is_seen) < 3 * azimuths) return {};
  const auto first_seen = std::ranges::find_if(cells_, is_seen);
  const int first_ring = static_cast<int>(first_seen - cells_.begin()) / azimuths;
  Grid grid{.heading = {"Mean by direction", Width::third, "A pattern here is the antenna's, or multipath."},
            .x = {.first = cell_deg / 2.0, .step = cell_deg},
            .y = {.first = elevation_deg(first_ring), .step = cell_deg},
            .z = {.unit = "m", .decimals = 5},
            .is_signed = true,
            .projection = Projection::sky,
            .sides = std::move(sides)};
  for (int ring = first_ring; ring < rings; ++ring) {
    const auto first = cells_.begin() + ring * azimuths;
    std::ranges::transform(first, first + azimuths, grid.values.emplace_back(azimuths).begin(), &Tally::mean);
  }
  return grid;
}

Section Residuals::section(std::string title, const std::string& note, const Axis& time,
                           std::vector<std::string> sides) const {
  if (cells_.empty()) return {};
  Grid directions = by_direction(std::move(sides));
  const Width width = directions.values.empty() ? Width::full : Width::most;
  const Plot over_time{
      {"Over time", width,
       fmt::format("{} Each point stands for all satellites in {}.", note, duration_text(by_time_.width()))},
      time,
      {.unit = "m", .decimals = 5},
      {{"greatest", by_time_.points(&Tally::high), Style::dots, "muted"},
       {"least", by_time_.points(&Tally::low), Style::dots, "muted"},
       {"RMS", by_time_.points(&Tally::rms), Style::line, "accent"}}};
  return {std::move(title), {over_time, std::move(directions), by_satellite(), by_elevation()}};
}

}  // namespace perigee::apps::report
