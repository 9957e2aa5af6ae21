#pragma once

#include <string_view>

#include "nav/frames/axes.hpp"

namespace perigee::nav {

/// How a family of satellites turns about its nadir axis.
enum class YawLaw {
  unknown,
  gps_iia,
  gps_iir,
  gps_iif,
  gps_iii,
  glonass_m,
  glonass_k,
  galileo_iov,
  galileo_foc,
  beidou_geostationary,
  beidou_2,
  beidou_3_cast,
  beidou_3_secm,
  qzss_1,
  qzss_2,
  qzss_geostationary,
};

/// From an ANTEX antenna type such as "BLOCK IIF".
[[nodiscard]] YawLaw yaw_law_of(std::string_view block);

struct GnssAttitude {
  /// As in ANTEX: z to the Earth's centre and, in nominal yaw steering, x to the Sun's side.
  Axes axes;
  /// The real yaw may be tens of degrees away, and a whole turn of wind-up may be gained or lost before this clears.
  bool doubtful = false;
};

/// Needs no history: a turn's start follows from the orbit. `velocity` is relative to the turning Earth.
[[nodiscard]] GnssAttitude gnss_attitude(YawLaw law, const Position<Itrf>& position, const Velocity<Itrf>& velocity,
                                         const Position<Itrf>& sun);

}  // namespace perigee::nav
