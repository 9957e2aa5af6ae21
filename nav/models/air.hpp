#pragma once

#include <algorithm>
#include <cmath>

// What the models of the troposphere share.
namespace perigee::nav {

inline constexpr double freezing_k = 273.15;
inline constexpr double tropopause_m = 11'000;
/// No antenna is lower, but an estimate on its way to convergence may be.
inline constexpr double lowest_antenna_m = -1000;

/// Density over that at the tropopause, in the isothermal layer of ISO 2533. One below it.
[[nodiscard]] inline double stratospheric_thinning(double height_m) {
  constexpr double scale_height_m = 6341.6;
  return std::exp(-std::max(height_m - tropopause_m, 0.0) / scale_height_m);
}

/// Saastamoinen's, as in the IERS Conventions 2010, 9.11.
[[nodiscard]] inline double hydrostatic_zenith_delay_m(double pressure_hpa, double latitude_rad, double height_m) {
  return 0.0022768 * pressure_hpa / (1 - 0.00266 * std::cos(2 * latitude_rad) - 0.28e-6 * height_m);
}

/// Saastamoinen's wet delay at 50 % humidity.
[[nodiscard]] inline double half_saturated_zenith_delay_m(double temperature_k) {
  const double celsius = temperature_k - freezing_k;
  const double saturation_hpa = 6.112 * std::exp(17.62 * celsius / (243.12 + celsius));  // Magnus
  return 0.002277 * (1255 / temperature_k + 0.05) * saturation_hpa / 2;
}

/// Marini's mapping function of the elevation's sine, scaled to one at the zenith.
struct ContinuedFraction {
  double a;
  double b;
  double c;

  [[nodiscard]] double fraction(double sine) const { return sine + a / (sine + b / (sine + c)); }
  [[nodiscard]] double at(double sine) const { return fraction(1) / fraction(sine); }
};

}  // namespace perigee::nav
