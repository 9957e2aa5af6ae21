#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "nav/frames/geodetic.hpp"
#include "nav/products/glonass_ephemeris.hpp"

namespace perigee::nav {

/// What a RINEX observation file says of its station. A text that the file leaves out is empty.
struct ObservationHeader {
  /// The writer takes 3.05 and 4.
  double version = 3.05;
  std::string marker = "UNKNOWN";
  std::string marker_number;
  /// One of RINEX's words, such as GEODETIC, GROUND_CRAFT or SPACEBORNE.
  std::string marker_type = "NON_GEODETIC";
  std::string receiver_type = "PERIGEE";
  std::string antenna_number = "UNKNOWN";
  /// As in ANTEX: the model in 16 columns and then the radome, as in "ASH701945E_M    SCIS". Without a radome, only the
  /// model.
  std::string antenna_type = "UNKNOWN";
  /// From the marker to the antenna's reference point.
  Enu antenna_delta_m;
  std::optional<Position<Itrf>> approximate_position;
  std::optional<Seconds> interval;
  GlonassChannels glonass_channels;
  /// The writer gives each a C, an L, a D and an S column.
  std::map<System, std::vector<ObservationCode>> codes;
  GpsTime first_time;
};

}  // namespace perigee::nav
