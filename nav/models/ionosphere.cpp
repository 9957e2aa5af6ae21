#include "nav/models/ionosphere.hpp"

#include <algorithm>

#include "core/constants.hpp"

namespace perigee::nav {
namespace {

// The model's angles are in semicircles, "sc".

double elevation_sc(double elevation_rad) { return std::max(elevation_rad, 0.0) / pi; }

struct PiercePoint {
  double magnetic_latitude_sc;
  double longitude_sc;
};

PiercePoint pierce_point(const Geodetic& site, const LookAngles& look) {
  const double arc_sc = 0.0137 / (elevation_sc(look.elevation_rad) + 0.11) - 0.022;
  const double latitude_sc = std::clamp(site.latitude_rad / pi + arc_sc * std::cos(look.azimuth_rad), -0.416, 0.416);
  const double longitude_sc =
      site.longitude_rad / pi + arc_sc * std::sin(look.azimuth_rad) / std::cos(latitude_sc * pi);
  return {latitude_sc + 0.064 * std::cos((longitude_sc - 1.617) * pi), longitude_sc};
}

/// A constant by night, and half a cosine on top of it that peaks at 14:00 local time.
double vertical_delay_s(const Klobuchar& model, PiercePoint point, GpsTime time) {
  constexpr double night_s = 5e-9;
  const double m = point.magnetic_latitude_sc;
  const double amplitude_s = std::max(0.0, model.alpha0 + m * (model.alpha1 + m * (model.alpha2 + m * model.alpha3)));
  const double period_s = std::max(72'000.0, model.beta0 + m * (model.beta1 + m * (model.beta2 + m * model.beta3)));
  const double days = time.seconds_of_week() / seconds_per_day + point.longitude_sc / 2;
  const double x = two_pi * ((days - std::floor(days)) * seconds_per_day - 50'400) / period_s;
  return std::abs(x) < 1.57 ? night_s + amplitude_s * (1 - x * x / 2 + x * x * x * x / 24) : night_s;
}

}  // namespace

double klobuchar_delay_m(const Klobuchar& model, const Geodetic& site, const LookAngles& look, GpsTime time) {
  return klobuchar_share(site.height_m) * klobuchar_obliquity(look.elevation_rad) * speed_of_light_mps *
         vertical_delay_s(model, pierce_point(site, look), time);
}

double klobuchar_share(double height_m) {
  constexpr double base_m = 100e3;
  constexpr double shell_m = 350e3;
  const double depth = std::clamp((shell_m - height_m) / (shell_m - base_m), 0.0, 1.0);
  return depth * depth * (3 - 2 * depth);
}

double klobuchar_obliquity(double elevation_rad) {
  const double x = 0.53 - elevation_sc(elevation_rad);
  return 1 + 16 * x * x * x;
}

}  // namespace perigee::nav
