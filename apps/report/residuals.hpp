#pragma once

#include "apps/report/thinning.hpp"
#include "core/satellite.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::apps::report {

/// The residuals of one kind of observation, by time, by direction and by satellite.
class Residuals {
 public:
  explicit Residuals(Seconds interval) : by_time_(interval.count()) {}

  void add(double time_s, SatelliteId satellite, const nav::LookAngles& look, double residual_m);

  /// NaN if there are none.
  [[nodiscard]] double rms_m() const { return by_time_.all().rms(); }
  /// `note` says what they are.
  [[nodiscard]] Section section(std::string title, const std::string& note, const Axis& time,
                                std::vector<std::string> sides = {}) const;

 private:
  static constexpr int cell_deg = 5;
  static constexpr int lowest_deg = -30;
  static constexpr int rings = (90 - lowest_deg) / cell_deg;
  static constexpr int azimuths = 360 / cell_deg;

  struct OfSystem {
    std::array<Tally, rings> by_ring;
    std::vector<Tally> by_number;
  };

  [[nodiscard]] static double elevation_deg(int ring) { return lowest_deg + (ring + 0.5) * cell_deg; }
  [[nodiscard]] Plot by_elevation() const;
  [[nodiscard]] Plot by_satellite() const;
  [[nodiscard]] Grid by_direction(std::vector<std::string> sides) const;

  Bins by_time_;
  std::vector<OfSystem> systems_;
  /// By ring, then by azimuth.
  std::vector<Tally> cells_;
};

}  // namespace perigee::apps::report
