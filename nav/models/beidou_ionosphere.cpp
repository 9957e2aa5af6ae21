#include "nav/models/beidou_ionosphere.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/signal.hpp"
#include "core/time_scale.hpp"
#include "nav/models/ionosphere.hpp"

namespace perigee::nav {

double beidou_ionosphere_delay_m(const Klobuchar& model, const Geodetic& site, const LookAngles& look, GpsTime time) {
  constexpr double ground_over_shell = 6378.0 / (6378 + 375);
  constexpr double b1i_over_l1 = 1561.098e6 / l1_carrier_hz;
  constexpr double night_s = 5e-9;

  const double elevation_rad = std::max(look.elevation_rad, 0.0);
  const double zenith_rad = std::asin(ground_over_shell * std::cos(elevation_rad));  // at the pierce point
  const double arc_rad = pi / 2 - elevation_rad - zenith_rad;
  const double latitude_rad = std::asin(std::sin(site.latitude_rad) * std::cos(arc_rad) +
                                        std::cos(site.latitude_rad) * std::sin(arc_rad) * std::cos(look.azimuth_rad));
  const double east_sine = std::sin(arc_rad) * std::sin(look.azimuth_rad) / std::cos(latitude_rad);
  const double longitude_rad = site.longitude_rad + std::asin(std::clamp(east_sine, -1.0, 1.0));

  const double m = std::abs(latitude_rad) / pi;
  const double amplitude_s = std::max(0.0, model.alpha0 + m * (model.alpha1 + m * (model.alpha2 + m * model.alpha3)));
  const double period_s =
      std::clamp(model.beta0 + m * (model.beta1 + m * (model.beta2 + m * model.beta3)), 72'000.0, 172'800.0);
  const double days = (time - gps_minus_beidou).seconds_of_week() / seconds_per_day + longitude_rad / two_pi;
  const double from_peak_s = (days - std::floor(days)) * seconds_per_day - 50'400;
  const double day_s =
      std::abs(from_peak_s) < period_s / 4 ? amplitude_s * std::cos(two_pi * from_peak_s / period_s) : 0;
  return klobuchar_share(site.height_m) * b1i_over_l1 * b1i_over_l1 * speed_of_light_mps * (night_s + day_s) /
         std::cos(zenith_rad);
}

}  // namespace perigee::nav
