#include "nav/models/site_troposphere.hpp"

#include <algorithm>
#include <array>
#include <complex>

#include "core/constants.hpp"
#include "nav/models/air.hpp"
#include "nav/models/climate_tables.hpp"
#include "nav/models/troposphere.hpp"

namespace perigee::nav {
namespace {

/// Each Legendre function times exp(i * order * longitude), in the order of the tables.
using Harmonics = std::array<std::complex<double>, climate_terms>;

Harmonics harmonics_at(const Geodetic& site) {
  const auto index = [](int degree, int order) { return degree * (degree + 1) / 2 + order; };
  const double sine = std::sin(site.latitude_rad);
  const std::complex<double> equatorial = std::cos(site.latitude_rad) * std::polar(1.0, site.longitude_rad);
  Harmonics y{1.0};
  for (int n = 1; n <= climate_degree; ++n) {
    const double odd = 2 * n - 1;
    for (int m = 0; m < n; ++m) {
      std::complex<double> sum = odd * sine * y[index(n - 1, m)];
      if (m < n - 1) sum -= (n + m - 1.0) * y[index(n - 2, m)];
      y[index(n, m)] = sum / static_cast<double>(n - m);
    }
    y[index(n, n)] = odd * equatorial * y[index(n - 1, n - 1)];
  }
  return y;
}

template <std::size_t Columns>
std::array<double, Columns / 2> expand(const double (&table)[climate_terms][Columns], const Harmonics& y) {
  std::array<double, Columns / 2> sums{};
  for (int i = 0; i < climate_terms; ++i) {
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += table[i][2 * k] * y[i].real() + table[i][2 * k + 1] * y[i].imag();
  }
  return sums;
}

/// One on 28 January, the depth of the northern winter.
double season(GpsTime date) {
  constexpr double first_peak_days = 22;
  return std::cos(two_pi * ((date - GpsTime{}).count() / seconds_per_day - first_peak_days) / 365.25);
}

}  // namespace

SiteTroposphere::SiteTroposphere(const Geodetic& site, GpsTime date) : site_(site) {
  const Harmonics harmonics = harmonics_at(site);
  const double winter = season(date);

  const auto [geoid_m, mean_hpa, swing_hpa, mean_celsius, swing_celsius] = expand(gpt_table, harmonics);
  geoid_height_m_ = geoid_m;
  sea_level_ = {.pressure_hpa = mean_hpa + swing_hpa * winter,
                .temperature_k = freezing_k + mean_celsius + swing_celsius * winter};

  const auto [hydrostatic_mean, hydrostatic_swing, wet_mean, wet_swing] = expand(gmf_table, harmonics);
  hydrostatic_a_ = 1e-5 * (hydrostatic_mean + hydrostatic_swing * winter);
  wet_a_ = 1e-5 * (wet_mean + wet_swing * winter);
  const double polar_c = site.latitude_rad < 0 ? 0.002 + 0.007 * (1 - winter) / 2 : 0.001 + 0.005 * (1 + winter) / 2;
  hydrostatic_c_ = 0.062 + polar_c * (1 - std::cos(site.latitude_rad));
}

Weather SiteTroposphere::weather(double height_m) const {
  const double above_sea_m = std::max(height_m, lowest_antenna_m) - geoid_height_m_;
  // GPT's own profile ends in a vacuum at 44 km, so the standard stratosphere takes over from it.
  const double lapse_m = std::min(above_sea_m, tropopause_m);
  return {.pressure_hpa =
              sea_level_.pressure_hpa * std::pow(1 - 2.26e-5 * lapse_m, 5.225) * stratospheric_thinning(above_sea_m),
          .temperature_k = sea_level_.temperature_k - 0.0065 * lapse_m};
}

ZenithDelays SiteTroposphere::zenith_delays(double height_m) const {
  if (height_m >= top_of_atmosphere_m) return {};
  const auto [pressure_hpa, temperature_k] = weather(height_m);
  const double above_sea_m = std::max(height_m, lowest_antenna_m) - geoid_height_m_;
  return {.hydrostatic_m = hydrostatic_zenith_delay_m(pressure_hpa, site_.latitude_rad, above_sea_m),
          .wet_m = half_saturated_zenith_delay_m(temperature_k) * stratospheric_thinning(above_sea_m)};
}

TroposphereMapping SiteTroposphere::mapping(double elevation_rad) const {
  // Niell's term for height grows without bound towards the horizon.
  const double sine = std::sin(std::max(elevation_rad, radians_per_degree));
  const double cosine = std::sqrt(1 - sine * sine);
  constexpr ContinuedFraction niell_height{2.53e-5, 5.49e-3, 1.14e-3};
  const double height_km = std::clamp(site_.height_m, lowest_antenna_m, tropopause_m) / 1000;
  return {.hydrostatic = ContinuedFraction{hydrostatic_a_, 0.0029, hydrostatic_c_}.at(sine) +
                         (1 / sine - niell_height.at(sine)) * height_km,
          .wet = ContinuedFraction{wet_a_, 0.00146, 0.04391}.at(sine),
          .gradient = cosine / (sine * sine + 0.0032 * cosine)};
}

}  // namespace perigee::nav
