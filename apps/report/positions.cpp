#include "apps/report/positions.hpp"

#include <fmt/core.h>

#include "apps/report/words.hpp"
#include "core/constants.hpp"

namespace perigee::apps::report {

void GroundTrack::add(GpsTime time, const nav::Geodetic& place, std::string_view name, std::string_view colour) {
  span_.last = time;
  heights_m_.add((time - span_.first).count(), place.height_m);
  places_deg_[{name, colour}].add({place.longitude_rad / radians_per_degree, place.latitude_rad / radians_per_degree});
}

Points GroundTrack::map() const {
  Plot plot{{"Ground track", Width::half}, {.decimals = 3}, {.decimals = 3}};
  plot.lines.reserve(places_deg_.size());
  for (const auto& [kind, cloud] : places_deg_)
    plot.lines.push_back({std::string(kind.first), cloud.points(), Style::dots, std::string(kind.second)});
  return {std::move(plot), Projection::world};
}

Plot GroundTrack::height(Width width) const {
  return {{"Height above the ellipsoid", width},
          time_axis(span_),
          {.unit = "m", .decimals = 1},
          {{"", heights_m_.points()}}};
}

Positions::Positions(const nav::SolutionRow& first, Seconds interval, std::string_view name)
    : name_(name),
      origin_(first.position),
      origin_height_m_(nav::to_geodetic(origin_).height_m),
      horizon_(nav::to_geodetic(origin_)),
      offsets_m_(horizon_names, first.time, interval),
      ground_track_(first.time, interval) {}

void Positions::add(const nav::SolutionRow& row) {
  const nav::Geodetic place = nav::to_geodetic(row.position);
  ground_track_.add(row.time, place, name_.empty() ? name_of(row.status) : name_, name_of(row.status));
  if (in_orbit()) return;
  const nav::Enu level_m = horizon_.to_enu(row.position - origin_);
  const Triple offset_m{level_m.east, level_m.north, place.height_m - origin_height_m_};
  far_ = far_ || norm(row.position - origin_) > 1e6;
  offsets_m_.add(row.time, offset_m);
  OfStatus& own = by_status_[row.status];
  own.places_m.add({offset_m[0], offset_m[1]});
  for (std::size_t i = 0; i < 3; ++i) own.offsets_m[i].add(offset_m[i]);
}

std::optional<Triple> Positions::scatter_m() const {
  if (by_status_.empty()) return std::nullopt;
  const auto& [status, best] = *by_status_.rbegin();
  const Triple sizes_m{best.offsets_m[0].deviation(), best.offsets_m[1].deviation(), best.offsets_m[2].deviation()};
  const double journey_m = status == nav::SolutionStatus::single ? 20 : 1;
  if (best.offsets_m[0].count < 2 || std::hypot(sizes_m[0], sizes_m[1]) > journey_m) return std::nullopt;
  return sizes_m;
}

void Positions::add_cards(Section& section) const {
  if (in_orbit() || far_) {
    section.cards.emplace_back(ground_track_.map());
    section.cards.emplace_back(ground_track_.height(Width::half));
    return;
  }
  const auto& [best_status, best] = *by_status_.rbegin();
  const Triple mean_m{best.offsets_m[0].mean(), best.offsets_m[1].mean(), best.offsets_m[2].mean()};
  const std::string note = by_status_.size() > 1
                               ? fmt::format("About the mean of the {} positions.", name_of(best_status))
                               : "About the mean.";
  section.cards.emplace_back(offsets_m_.plot({"Over time", Width::most, note}, Style::line, mean_m));
  Plot plane{{"From above", Width::third}, {.label = "east", .unit = "m"}, {.label = "north", .unit = "m"}};
  plane.lines.reserve(by_status_.size());
  for (const auto& [status, own] : by_status_) {
    const std::string name(name_of(status));
    plane.lines.push_back(
        {name_.empty() ? name : std::string(name_), own.places_m.points({-mean_m[0], -mean_m[1]}), Style::dots, name});
  }
  section.cards.emplace_back(Points{std::move(plane)});
}

Quality::Quality(GpsTime start, Seconds interval, bool in_orbit)
    : in_orbit_(in_orbit),
      span_{start, start},
      sigmas_m_(in_orbit ? orbital_names : horizon_names, start, interval),
      satellites_(interval.count()),
      fixed_ambiguities_(interval.count()),
      pdop_(interval.count()),
      zenith_delay_m_(interval.count()),
      status_(interval.count()) {}

void Quality::add(const nav::SolutionRow& row) {
  span_.last = row.time;
  const double time_s = (row.time - span_.first).count();
  if (row.satellites) satellites_.add(time_s, *row.satellites);
  if (row.fixed_ambiguities) fixed_ambiguities_.add(time_s, *row.fixed_ambiguities);
  if (row.pdop) pdop_.add(time_s, *row.pdop);
  if (row.zenith_delay_m) zenith_delay_m_.add(time_s, *row.zenith_delay_m);
  status_.add(time_s, row.weak ? 0 : 1 + static_cast<int>(row.status));
  if (!row.covariance || row.weak) return;
  if (!in_orbit_) {
    sigmas_m_.add(row.time, parts_of(row.covariance->sigmas_m(nav::LocalFrame(nav::to_geodetic(row.position)))));
  } else if (row.velocity) {
    Triple sigmas_m{};
    std::ranges::transform(orbital_axes(row), sigmas_m.begin(),
                           [&](const auto& axis) { return row.covariance->sigma_along_m(axis); });
    sigmas_m_.add(row.time, sigmas_m);
  }
}

Plot Quality::sigmas(Width width) const {
  return sigmas_m_.sigma_plot({"Formal sigmas", width, "They follow from the model, and miss what that leaves out."});
}

Plot Quality::satellites(Width width) const {
  Plot plot{{"Satellites", width},
            time_axis(span_),
            {.decimals = 1},
            {{"used", satellites_.points(), Style::steps, "accent"},
             {"fixed ambiguities", fixed_ambiguities_.points(), Style::steps, "fixed"},
             {"PDOP", pdop_.points(), Style::line, "muted"}}};
  std::erase_if(plot.lines, [](const Line& line) { return line.points.empty(); });
  return plot;
}

Grid Quality::status() const {
  Grid grid{.heading = {"Status", Width::full, fmt::format("The worst in each {}.", duration_text(status_.width()))},
            .x = time_axis(span_),
            .z = {.decimals = 0},
            .classes = {{"weak", "bad"}, {"single", "single"}, {"float", "float"}, {"fixed", "fixed"}}};
  fill_rows(grid, std::vector{std::pair{std::string(), status_}}, &Tally::low);
  return grid;
}

Plot Quality::zenith_delay(Width width) const {
  return {
      {"Zenith delay of the troposphere", width}, time_axis(span_), {.unit = "m"}, {{"", zenith_delay_m_.points()}}};
}

}  // namespace perigee::apps::report
