#include "nav/models/solid_tide.hpp"

#include "nav/models/geocentric.hpp"
#include "nav/models/tidal_phases.hpp"

// Equations and tables are those of the IERS Conventions 2010.
namespace perigee::nav {
namespace {

using Complex = std::complex<double>;

constexpr double equatorial_radius_m = 6'378'136.6;
constexpr double sun_in_earth_masses = 332'946.0482;
constexpr double moon_in_earth_masses = 0.0123000371;

/// What a wave's own Love numbers add to the nominal ones' displacement: in phase, and out of phase.
struct WaveCorrection {
  Doodson wave;
  Complex radial_mm;
  Complex transverse_mm;
};

// clang-format off
/// Table 7.3a down to 0.01 mm, with the corrections to K1, P1 and 166,564 that Orekit's copy of it lists.
constexpr std::array<WaveCorrection, 29> diurnal_corrections{{
    {{1, -3, 0, 2, 0, 0}, {-0.01, 0.00}, {0.00, 0.00}},   {{1, -3, 2, 0, 0, 0}, {-0.01, 0.00}, {0.00, 0.00}},
    {{1, -2, 0, 1, -1, 0}, {-0.02, 0.00}, {0.00, 0.00}},  {{1, -2, 0, 1, 0, 0}, {-0.08, 0.00}, {-0.01, 0.01}},
    {{1, -2, 2, -1, 0, 0}, {-0.02, 0.00}, {0.00, 0.00}},  {{1, -1, 0, 0, -1, 0}, {-0.10, 0.00}, {0.00, 0.00}},
    {{1, -1, 0, 0, 0, 0}, {-0.51, 0.00}, {-0.02, 0.03}},  {{1, -1, 2, 0, 0, 0}, {0.01, 0.00}, {0.00, 0.00}},
    {{1, 0, -2, 1, 0, 0}, {0.01, 0.00}, {0.00, 0.00}},    {{1, 0, 0, -1, 0, 0}, {0.02, 0.00}, {0.00, 0.00}},
    {{1, 0, 0, 1, 0, 0}, {0.06, 0.00}, {0.00, 0.00}},     {{1, 0, 0, 1, 1, 0}, {0.01, 0.00}, {0.00, 0.00}},
    {{1, 0, 2, -1, 0, 0}, {0.01, 0.00}, {0.00, 0.00}},    {{1, 1, -3, 0, 0, 1}, {-0.06, 0.00}, {0.00, 0.00}},
    {{1, 1, -2, 0, -1, 0}, {0.01, 0.00}, {0.00, 0.00}},   {{1, 1, -2, 0, 0, 0}, {-1.23, 0.07}, {0.06, 0.01}},
    {{1, 1, -1, 0, 0, -1}, {0.02, 0.00}, {0.00, 0.00}},   {{1, 1, -1, 0, 0, 1}, {0.04, 0.00}, {0.00, 0.00}},
    {{1, 1, 0, 0, -1, 0}, {-0.22, 0.01}, {0.01, 0.00}},   {{1, 1, 0, 0, 0, 0}, {12.00, -0.80}, {-0.67, -0.03}},
    {{1, 1, 0, 0, 1, 0}, {1.73, -0.12}, {-0.10, 0.00}},   {{1, 1, 0, 0, 2, 0}, {-0.04, 0.00}, {0.00, 0.00}},
    {{1, 1, 1, 0, 0, -1}, {-0.50, -0.01}, {0.03, 0.00}},  {{1, 1, 1, 0, 0, 1}, {0.01, 0.00}, {0.00, 0.00}},
    {{1, 1, 1, 0, 1, -1}, {-0.01, 0.00}, {0.00, 0.00}},   {{1, 1, 2, -2, 0, 0}, {-0.01, 0.00}, {0.00, 0.00}},
    {{1, 1, 2, 0, 0, 0}, {-0.11, 0.01}, {0.01, 0.00}},    {{1, 2, -2, 1, 0, 0}, {-0.01, 0.00}, {0.00, 0.00}},
    {{1, 2, 0, -1, 0, 0}, {-0.02, 0.00}, {0.00, 0.00}},
}};
/// Table 7.3b.
constexpr std::array<WaveCorrection, 5> long_period_corrections{{
    {{0, 0, 0, 0, 1, 0}, {0.47, 0.16}, {0.23, 0.07}},      {{0, 0, 2, 0, 0, 0}, {-0.20, -0.11}, {-0.12, -0.05}},
    {{0, 1, 0, -1, 0, 0}, {-0.11, -0.09}, {-0.08, -0.04}}, {{0, 2, 0, 0, 0, 0}, {-0.13, -0.15}, {-0.11, -0.07}},
    {{0, 2, 0, 0, 1, 0}, {-0.05, -0.06}, {-0.05, -0.03}},
}};
// clang-format on

struct Site : Geocentric {
  using Geocentric::Geocentric;

  double sine = std::sin(latitude_rad);
  double cosine = std::cos(latitude_rad);
  double sine_of_twice = 2 * sine * cosine;
  double cosine_of_twice = cosine * cosine - sine * sine;
  double legendre_2 = 1.5 * sine * sine - 0.5;
  Complex meridian = std::polar(1.0, longitude_rad);
};

struct Body {
  Body(const Position<Itrf>& position, double earth_masses)
      : direction(direction_of(position)),
        parallax(equatorial_radius_m / norm(position)),
        tide_m(earth_masses * equatorial_radius_m * parallax * parallax * parallax) {}

  Direction<Itrf> direction;
  double parallax;
  double tide_m;
};

/// Degrees 2 and 3 with real Love numbers, 7.5 and 7.6.
Position<Itrf> elastic_tide(const Site& site, const Direction<Itrf>& up, const Body& body) {
  const double h2 = 0.6078 - 0.0006 * site.legendre_2;
  const double l2 = 0.0847 + 0.0002 * site.legendre_2;
  constexpr double h3 = 0.292;
  constexpr double l3 = 0.015;
  const double c = dot(body.direction, up);
  const double radial = h2 * (1.5 * c * c - 0.5) + body.parallax * h3 * (2.5 * c * c - 1.5) * c;
  const double transverse = 3 * l2 * c + body.parallax * l3 * (7.5 * c * c - 1.5);
  const Direction<Itrf> sum = radial * up + transverse * (body.direction - c * up);
  return body.tide_m * Position<Itrf>{sum.x, sum.y, sum.z};
}

/// The mantle's lag, 7.10 and 7.11, and the part of the transverse response that depends on latitude, 7.8 and 7.9.
void add_lag_and_latitude_terms(const Site& site, const Body& body, Enu& m) {
  // The cosine of the body's declination, at the phase of its hour angle.
  const Complex hour = site.meridian * Complex{body.direction.x, -body.direction.y};

  const Complex diurnal = 3 * body.tide_m * body.direction.z * hour;
  constexpr double diurnal_h_lag = -0.0025;
  constexpr double l_lag = -0.0007;
  constexpr double diurnal_l1 = 0.0012;
  m.up -= diurnal_h_lag / 2 * site.sine_of_twice * diurnal.imag();
  m.north -= l_lag * site.cosine_of_twice * diurnal.imag() + diurnal_l1 * site.sine * site.sine * diurnal.real();
  m.east -= site.sine * (l_lag * diurnal.real() - diurnal_l1 * site.cosine_of_twice * diurnal.imag());

  const Complex semidiurnal = 1.5 * body.tide_m * site.cosine * hour * hour;
  constexpr double semidiurnal_h_lag = -0.0022;
  constexpr double semidiurnal_l1 = 0.0024;
  m.up -= semidiurnal_h_lag / 2 * site.cosine * semidiurnal.imag();
  m.north += site.sine * (l_lag * semidiurnal.imag() - semidiurnal_l1 * semidiurnal.real());
  m.east -= l_lag * semidiurnal.real() + semidiurnal_l1 * site.sine * site.sine * semidiurnal.imag();
}

/// Step 2: 7.12 and 7.13.
Enu frequency_terms_m(const Site& site, GpsTime time) {
  const TidalPhases phases(time);
  Enu mm;
  for (const auto& [wave, radial_mm, transverse_mm] : diurnal_corrections) {
    const Complex phasor = phases.phasor(wave) * site.meridian;
    mm.up += site.sine_of_twice * (radial_mm * phasor).imag();
    mm.north += site.cosine_of_twice * (transverse_mm * phasor).imag();
    mm.east += site.sine * (transverse_mm * phasor).real();
  }
  for (const auto& [wave, radial_mm, transverse_mm] : long_period_corrections) {
    const Complex phasor = std::conj(phases.phasor(wave));
    mm.up += site.legendre_2 * (radial_mm * phasor).real();
    mm.north += site.sine_of_twice * (transverse_mm * phasor).real();
  }
  return {mm.east / 1000, mm.north / 1000, mm.up / 1000};
}

}  // namespace

Position<Itrf> solid_tide(const Position<Itrf>& site, const SunAndMoon& bodies, GpsTime time) {
  const Site place(site);
  const Direction<Itrf> up{place.cosine * place.meridian.real(), place.cosine * place.meridian.imag(), place.sine};
  Position<Itrf> elastic;
  Enu corrections_m = frequency_terms_m(place, time);
  for (const Body& body : {Body(bodies.sun, sun_in_earth_masses), Body(bodies.moon, moon_in_earth_masses)}) {
    elastic = elastic + elastic_tide(place, up, body);
    add_lag_and_latitude_terms(place, body, corrections_m);
  }
  return elastic + place.step(corrections_m);
}

}  // namespace perigee::nav
