#include "nav/models/troposphere.hpp"

#include "nav/models/air.hpp"

namespace perigee::nav {
namespace {

// Niell (1996), the yearly means at 45 degrees.
constexpr ContinuedFraction hydrostatic_mapping{1.2465397e-3, 2.9288445e-3, 63.721774e-3};
constexpr ContinuedFraction wet_mapping{5.8118019e-4, 1.4572752e-3, 4.3908931e-2};

}  // namespace

double troposphere_delay_m(const Geodetic& site, double elevation_rad) {
  if (site.height_m >= top_of_atmosphere_m) return 0;
  const double height_m = std::max(site.height_m, lowest_antenna_m);
  // ISO 2533 up to the tropopause, and as cold as there above it.
  constexpr double sea_level_k = 288.15;
  const double temperature_k = sea_level_k - 0.0065 * std::min(height_m, tropopause_m);
  const double thinning = stratospheric_thinning(height_m);
  const double pressure_hpa = 1013.25 * std::pow(temperature_k / sea_level_k, 5.25588) * thinning;

  const double hydrostatic_m = hydrostatic_zenith_delay_m(pressure_hpa, site.latitude_rad, height_m);
  const double wet_m = half_saturated_zenith_delay_m(temperature_k) * thinning;
  const double sine = std::sin(std::max(elevation_rad, 0.0));
  return hydrostatic_m * hydrostatic_mapping.at(sine) + wet_m * wet_mapping.at(sine);
}

}  // namespace perigee::nav
