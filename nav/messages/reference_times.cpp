#include "nav/messages/reference_times.hpp"

#include <cmath>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"
#include "nav/messages/system_time.hpp"

namespace perigee::nav {

void move_toe(Ephemeris& e, GpsTime toe) {
  if (toe == e.toe || is_beidou_geo(e.satellite)) return;
  const System system = e.satellite.system;
  const double gravity_m3ps2 = system == System::galileo || system == System::beidou ? 3.986004418e14 : 3.986005e14;
  const double rotation_radps = system == System::beidou ? 7.292115e-5 : earth_rotation_radps;
  const auto motion_radps = [&] { return std::sqrt(gravity_m3ps2) / std::pow(e.sqrt_a, 3); };
  const double step_s = (toe - e.toe).count();
  const int weeks = (toe - time_origin(system)).week() - (e.toe - time_origin(system)).week();

  const double old_motion_radps = motion_radps() + e.mean_motion_offset_radps;
  const double gained_radps = e.mean_motion_rate_radps2 * step_s;
  e.mean_anomaly_rad = std::remainder(e.mean_anomaly_rad + (old_motion_radps + gained_radps / 2) * step_s, two_pi);
  e.sqrt_a = std::sqrt(e.sqrt_a * e.sqrt_a + e.axis_rate_mps * step_s);
  e.mean_motion_offset_radps = old_motion_radps + gained_radps - motion_radps();
  e.inclination_rad += e.inclination_rate_radps * step_s;
  e.node_rad =
      std::remainder(e.node_rad + e.node_rate_radps * step_s - rotation_radps * weeks * seconds_per_week, two_pi);
  e.toe = toe;
}

void move_toc(Ephemeris& e, GpsTime toc) {
  const double step_s = (toc - e.toc).count();
  e.af0_s += (e.af1 + e.af2_per_s * step_s) * step_s;
  e.af1 += 2 * e.af2_per_s * step_s;
  e.toc = toc;
}

}  // namespace perigee::nav
