#include "nav/models/troposphere.hpp"

#include <algorithm>

namespace perigee::nav {
namespace {

struct Air {
  double pressure_hpa;
  double temperature_k;
  double vapour_hpa;
};

/// ISO 2533 up to the tropopause, and as cold as there above it.
Air standard_air(double height_m) {
  constexpr double tropopause_m = 11'000;
  constexpr double stratosphere_scale_m = 6341.6;
  constexpr double sea_level_k = 288.15;
  constexpr double humidity = 0.5;
  const double temperature_k = sea_level_k - 0.0065 * std::min(height_m, tropopause_m);
  const double thinning = std::exp(-std::max(height_m - tropopause_m, 0.0) / stratosphere_scale_m);
  const double celsius = temperature_k - 273.15;
  const double saturation_hpa = 6.112 * std::exp(17.62 * celsius / (243.12 + celsius));  // Magnus
  return {.pressure_hpa = 1013.25 * std::pow(temperature_k / sea_level_k, 5.25588) * thinning,
          .temperature_k = temperature_k,
          .vapour_hpa = humidity * saturation_hpa * thinning};
}

/// Marini's continued fraction, scaled to one at the zenith.
struct Mapping {
  double a;
  double b;
  double c;

  [[nodiscard]] double fraction(double sine) const { return sine + a / (sine + b / (sine + c)); }
  [[nodiscard]] double at(double sine) const { return fraction(1) / fraction(sine); }
};

// Niell (1996), the yearly means at 45 degrees.
constexpr Mapping hydrostatic_mapping{1.2465397e-3, 2.9288445e-3, 63.721774e-3};
constexpr Mapping wet_mapping{5.8118019e-4, 1.4572752e-3, 4.3908931e-2};

}  // namespace

double troposphere_delay_m(const Geodetic& site, double elevation_rad) {
  if (site.height_m >= top_of_atmosphere_m) return 0;
  // No antenna is lower, but an estimate on its way to convergence may be.
  const double height_m = std::max(site.height_m, -1000.0);
  const Air air = standard_air(height_m);
  const double gravity = 1 - 0.00266 * std::cos(2 * site.latitude_rad) - 0.28e-6 * height_m;
  const double hydrostatic_m = 0.0022768 * air.pressure_hpa / gravity;
  const double wet_m = 0.002277 * (1255 / air.temperature_k + 0.05) * air.vapour_hpa;
  const double sine = std::sin(std::max(elevation_rad, 0.0));
  return hydrostatic_m * hydrostatic_mapping.at(sine) + wet_m * wet_mapping.at(sine);
}

}  // namespace perigee::nav
