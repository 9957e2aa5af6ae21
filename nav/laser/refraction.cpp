#include "nav/laser/refraction.hpp"

namespace perigee::nav {
namespace {

constexpr double freezing_k = 273.15;

}  // namespace

OpticalZenithDelay optical_zenith_delay(const Geodetic& site, double pressure_hpa, double vapour_hpa,
                                        double wavelength_m) {
  // The square of the wave number, in inverse micrometres.
  const double s2 = std::pow(1e-6 / wavelength_m, 2);
  const auto resonance = [&](double at, double strength) { return strength * (at + s2) / std::pow(at - s2, 2); };
  constexpr double carbon_dioxide = 1 + 0.534e-6 * (375 - 450);
  const double dry = 0.01 * carbon_dioxide * (resonance(238.0185, 19990.975) + resonance(57.362, 579.55174));
  const double wet = 0.003101 * (295.235 + s2 * (3 * 2.6422 + s2 * (5 * -0.032380 + s2 * 7 * 0.004028)));
  const double gravity = 1 - 0.00266 * std::cos(2 * site.latitude_rad) - 0.28e-6 * site.height_m;
  return {.hydrostatic_m = 0.002416579 * dry * pressure_hpa / gravity,
          .wet_m = 1e-4 * (5.316 * wet - 3.759 * dry) * vapour_hpa / gravity};
}

double optical_mapping(const Geodetic& site, double temperature_k, double elevation_rad) {
  const auto term = [&](double constant, double by_celsius, double by_cosine, double by_height) {
    return constant + by_celsius * (temperature_k - freezing_k) + by_cosine * std::cos(site.latitude_rad) +
           by_height * site.height_m;
  };
  const double a = term(12100.8e-7, 1729.5e-9, 319.1e-7, -1847.8e-11);
  const double b = term(30496.5e-7, 234.6e-8, -103.5e-6, -185.6e-10);
  const double c = term(6877.7e-5, 197.2e-7, -345.8e-5, 106.0e-9);
  const auto fraction = [&](double sine) { return sine + a / (sine + b / (sine + c)); };
  return fraction(1) / fraction(std::sin(elevation_rad));
}

double vapour_pressure_hpa(const StationWeather& weather) {
  // The saturation pressure and the enhancement factor of the CIPM's formula for the density of air.
  const double t = weather.temperature_k;
  const double saturated_hpa = 0.01 * std::exp(1.2378847e-5 * t * t - 1.9121316e-2 * t + 33.93711047 - 6343.1645 / t);
  const double enhancement = 1.00062 + 3.14e-6 * weather.pressure_hpa + 5.6e-7 * std::pow(t - freezing_k, 2);
  return weather.humidity_percent / 100 * enhancement * saturated_hpa;
}

double optical_delay_m(const Geodetic& site, const StationWeather& weather, double wavelength_m, double elevation_rad) {
  const auto [hydrostatic_m, wet_m] =
      optical_zenith_delay(site, weather.pressure_hpa, vapour_pressure_hpa(weather), wavelength_m);
  return (hydrostatic_m + wet_m) * optical_mapping(site, weather.temperature_k, elevation_rad);
}

}  // namespace perigee::nav
