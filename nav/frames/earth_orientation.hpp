#pragma once

namespace perigee::nav {

/// The Earth's pole and rotation angle at one instant, as the IERS publishes them.
struct EarthOrientation {
  double pole_x_rad = 0;
  double pole_y_rad = 0;
  double ut1_minus_utc_s = 0;
  double length_of_day_excess_s = 0;
  /// Of the celestial pole from the IAU 2006/2000A model.
  double dx_rad = 0;
  double dy_rad = 0;
};

}  // namespace perigee::nav
