#pragma once

#include <map>

#include "apps/report/thinning.hpp"
#include "core/satellite.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::apps::report {

/// Of the azimuths 0, 90, 180 and 270 degrees about an antenna that turns with a spacecraft.
[[nodiscard]] inline std::vector<std::string> antenna_sides() { return {"0°", "90°", "180°", "270°"}; }

/// A line with the system's name and colour.
[[nodiscard]] Line line_of(System system, std::vector<Point> points, Style style = Style::line);

/// The paths of satellites across the sky.
class SkyTracks {
 public:
  void add(double time_s, SatelliteId satellite, const nav::LookAngles& look);
  [[nodiscard]] Points card(Width width, std::vector<std::string> sides = {}) const;

 private:
  struct Last {
    double time_s;
    Point place_deg;
  };

  std::map<System, Cloud> tracks_;
  /// Its time is that of the last sighting, and its place that of the last point.
  std::map<SatelliteId, Last> last_;
  double time_s_ = 0;
};

}  // namespace perigee::apps::report
