#pragma once

#include "nav/frames/geodetic.hpp"
#include "nav/laser/normal_points.hpp"

/// What the air adds to a one-way range at optical wavelengths: Mendes and Pavlis, as in the IERS Conventions 2010,
/// section 9.1.
namespace perigee::nav {

struct OpticalZenithDelay {
  double hydrostatic_m = 0;
  double wet_m = 0;
};

[[nodiscard]] OpticalZenithDelay optical_zenith_delay(const Geodetic& site, double pressure_hpa, double vapour_hpa,
                                                      double wavelength_m);
/// FCULa, which was fitted down to 3 degrees.
[[nodiscard]] double optical_mapping(const Geodetic& site, double temperature_k, double elevation_rad);
[[nodiscard]] double vapour_pressure_hpa(const StationWeather& weather);

[[nodiscard]] double optical_delay_m(const Geodetic& site, const StationWeather& weather, double wavelength_m,
                                     double elevation_rad);

}  // namespace perigee::nav
