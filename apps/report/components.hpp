#pragma once

#include "apps/report/thinning.hpp"
#include "nav/formats/solution_row.hpp"

namespace perigee::apps::report {

using Triple = std::array<double, 3>;
using Directions = std::array<std::string_view, 3>;
inline constexpr Directions horizon_names{"east", "north", "up"};
inline constexpr Directions orbital_names{"radial", "along-track", "cross-track"};

/// The directions of those names, at an epoch that has a velocity.
[[nodiscard]] std::array<nav::Direction<nav::Itrf>, 3> orbital_axes(const nav::SolutionRow& row);
[[nodiscard]] Triple orbital_parts(const nav::Position<nav::Itrf>& step, const nav::SolutionRow& row);
[[nodiscard]] inline Triple parts_of(const nav::Enu& v) { return {v.east, v.north, v.up}; }

/// Three lengths over time.
class Components {
 public:
  Components(const Directions& names, GpsTime start, Seconds interval)
      : names_(names), span_{start, start}, traces_(3, Trace(interval.count())) {}

  void add(GpsTime time, const Triple& lengths_m);

  [[nodiscard]] bool empty() const { return tallies_[0].count == 0; }
  [[nodiscard]] const std::array<Tally, 3>& tallies() const { return tallies_; }
  [[nodiscard]] double rms_3d_m() const { return std::hypot(tallies_[0].rms(), tallies_[1].rms(), tallies_[2].rms()); }

  /// With `origin_m` taken off.
  [[nodiscard]] Plot plot(Heading heading, Style style = Style::line, const Triple& origin_m = {}) const;
  /// On a logarithmic axis.
  [[nodiscard]] Plot sigma_plot(Heading heading) const;
  /// The plot, and beside it a table of their sizes.
  void add_as_differences(Section& section, std::string title, std::string note, Style style = Style::line) const;

 private:
  Directions names_;
  nav::TimeSpan span_;
  std::vector<Trace> traces_;
  std::array<Tally, 3> tallies_;
};

}  // namespace perigee::apps::report
