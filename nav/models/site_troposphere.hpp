#pragma once

#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

struct Weather {
  double pressure_hpa = 0;
  double temperature_k = 0;
};

struct ZenithDelays {
  double hydrostatic_m = 0;
  /// A guess, at 50 % humidity.
  double wet_m = 0;
};

/// Slant delay over zenith delay.
struct TroposphereMapping {
  double hydrostatic = 0;
  double wet = 0;
  /// Gradients add gradient * (north_m * cos(azimuth) + east_m * sin(azimuth)).
  double gradient = 0;
};

/// The climate of a place and season: GPT (Boehm et al. 2007) and GMF (Boehm et al. 2006), with Saastamoinen's zenith
/// delays and the gradient mapping of Chen and Herring (1997). Heights are above the ellipsoid.
class SiteTroposphere {
 public:
  /// Takes about a microsecond. The site's height goes into the hydrostatic mapping.
  SiteTroposphere(const Geodetic& site, GpsTime date);

  [[nodiscard]] Weather weather(double height_m) const;
  /// Zero above the atmosphere.
  [[nodiscard]] ZenithDelays zenith_delays(double height_m) const;
  /// Made for 3 degrees and above. Below 1 degree it stays as it is there.
  [[nodiscard]] TroposphereMapping mapping(double elevation_rad) const;

 private:
  Geodetic site_;
  double geoid_height_m_ = 0;
  Weather sea_level_;
  /// The coefficients of the continued fractions that vary with place and season.
  double hydrostatic_a_ = 0;
  double hydrostatic_c_ = 0;
  double wet_a_ = 0;
};

}  // namespace perigee::nav
