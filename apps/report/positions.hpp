#pragma once

#include <map>

#include "apps/report/components.hpp"

namespace perigee::apps::report {

/// The track over the ground and the height, of what flies far.
class GroundTrack {
 public:
  GroundTrack(GpsTime start, Seconds interval) : span_{start, start}, heights_m_(interval.count()) {}

  /// Places that share a name and a colour make one line.
  void add(GpsTime time, const nav::Geodetic& place, std::string_view name = "", std::string_view colour = "accent");

  [[nodiscard]] Points map() const;
  [[nodiscard]] Plot height(Width width) const;

 private:
  nav::TimeSpan span_;
  Trace heights_m_;
  std::map<std::pair<std::string_view, std::string_view>, Cloud> places_deg_;
};

/// Where a solution's rows lie.
class Positions {
 public:
  /// With a `name`, the rows go by that and not by their status.
  Positions(const nav::SolutionRow& first, Seconds interval, std::string_view name = "");

  void add(const nav::SolutionRow& row);

  [[nodiscard]] bool in_orbit() const { return origin_height_m_ > 100e3; }
  [[nodiscard]] bool has_several_statuses() const { return by_status_.size() > 1; }
  /// Those of the best status, about their mean. Empty if they spread as only a journey does.
  [[nodiscard]] std::optional<Triple> scatter_m() const;
  void add_cards(Section& section) const;

 private:
  struct OfStatus {
    Cloud places_m;
    std::array<Tally, 3> offsets_m;
  };

  std::string_view name_;
  nav::Position<nav::Itrf> origin_;
  double origin_height_m_;
  nav::LocalFrame horizon_;
  Components offsets_m_;
  std::map<nav::SolutionStatus, OfStatus> by_status_;
  GroundTrack ground_track_;
  /// Too far for a plane.
  bool far_ = false;
};

/// How good a solution's rows say that they are.
class Quality {
 public:
  Quality(GpsTime start, Seconds interval, bool in_orbit);

  void add(const nav::SolutionRow& row);

  [[nodiscard]] const Components& sigmas_m() const { return sigmas_m_; }
  [[nodiscard]] Plot sigmas(Width width) const;
  /// With the fixed ambiguities and the PDOP, where the rows have those.
  [[nodiscard]] Plot satellites(Width width) const;
  [[nodiscard]] Grid status() const;
  [[nodiscard]] Plot zenith_delay(Width width) const;

 private:
  bool in_orbit_;
  nav::TimeSpan span_;
  Components sigmas_m_;
  Trace satellites_;
  Trace fixed_ambiguities_;
  Trace pdop_;
  Trace zenith_delay_m_;
  Bins status_;
};

}  // namespace perigee::apps::report
