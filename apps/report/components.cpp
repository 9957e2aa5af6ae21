#include "apps/report/components.hpp"

#include <fmt/core.h>

#include "apps/report/words.hpp"
#include "nav/frames/earth.hpp"
#include "nav/frames/orbit_state.hpp"

namespace perigee::apps::report {

std::array<nav::Direction<nav::Itrf>, 3> orbital_axes(const nav::SolutionRow& row) {
  const nav::OrbitalAxes<nav::Itrf> axes(row.position, row.velocity.value() + nav::rotation_velocity(row.position));
  return {axes.radial, axes.along_track, axes.cross_track};
}

Triple orbital_parts(const nav::Position<nav::Itrf>& step, const nav::SolutionRow& row) {
  const auto [radial, along, cross] = orbital_axes(row);
  return {dot(radial, step), dot(along, step), dot(cross, step)};
}

void Components::add(GpsTime time, const Triple& lengths_m) {
  if (!std::isfinite(lengths_m[0] + lengths_m[1] + lengths_m[2])) return;
  span_.last = time;
  for (std::size_t i = 0; i < 3; ++i) {
    traces_[i].add((time - span_.first).count(), lengths_m[i]);
    tallies_[i].add(lengths_m[i]);
  }
}

Plot Components::plot(Heading heading, Style style, const Triple& origin_m) const {
  Plot plot{std::move(heading), time_axis(span_), {.unit = "m", .decimals = rms_3d_m() < 0.02 ? 5 : 4}};
  plot.lines.reserve(3);
  for (std::size_t i = 0; i < 3; ++i)
    plot.lines.push_back({std::string(names_[i]), traces_[i].points(-origin_m[i]), style});
  return plot;
}

Plot Components::sigma_plot(Heading heading) const {
  Plot sigmas = plot(std::move(heading));
  sigmas.y.log = std::ranges::any_of(tallies_, [](const Tally& one) { return one.greatest > 20 * one.least; });
  sigmas.y.decimals = 5;
  return sigmas;
}

void Components::add_as_differences(Section& section, std::string title, std::string note, Style style) const {
  if (empty()) return;
  section.cards.emplace_back(plot({std::move(title), Width::most, std::move(note)}, style));
  Table table{{"Their sizes", Width::third, fmt::format("Of all {:.0f} epochs.", tallies_[0].count)},
              {"", "mean", "RMS", "largest"}};
  const bool small = rms_3d_m() < 0.3;
  const auto size_text = [&](double size_m) {
    return fixed(small ? 1e3 * size_m : size_m, small && rms_3d_m() > 0.002 ? 1 : 2);
  };
  table.columns.front() = small ? "mm" : "m";
  table.rows.reserve(4);
  for (std::size_t i = 0; i < 3; ++i) {
    const Tally& tally = tallies_[i];
    table.rows.push_back({std::string(names_[i]), size_text(tally.mean()), size_text(tally.rms()),
                          size_text(std::max(tally.greatest, -tally.least))});
  }
  table.rows.push_back({"3D", "", size_text(rms_3d_m()), ""});
  section.cards.emplace_back(std::move(table));
}

}  // namespace perigee::apps::report
