#include "nav/models/ocean_tide_loading.hpp"

#include <algorithm>

#include "nav/frames/axes.hpp"
#include "nav/models/tidal_potential.hpp"

namespace perigee::nav {
namespace {

using Complex = std::complex<double>;

struct GivenWave {
  std::size_t column;
  Doodson wave;
};

/// By rising frequency: Ssa, Mm, Mf; Q1, O1, P1, K1; N2, M2, S2, K2.
constexpr std::array<GivenWave, 11> given_waves{{
    {10, {0, 0, 2, 0}},
    {9, {0, 1, 0, -1}},
    {8, {0, 2, 0, 0}},  //
    {7, {1, -2, 0, 1}},
    {5, {1, -1, 0, 0}},
    {6, {1, 1, -2, 0}},
    {4, {1, 1, 0, 0}},  //
    {2, {2, -1, 0, 1}},
    {0, {2, 0, 0, 0}},
    {1, {2, 2, -2, 0}},
    {3, {2, 2, 0, 0}},
}};

/// Displacement per unit of potential, as a function of frequency within one band. The conventional interpolation is
/// straight between three waves, a spline through four, and constant beyond the outer ones.
class Admittance {
 public:
  Admittance(const OceanLoading::Waves& amplitude_m, const OceanLoading::Waves& lag_rad, int band) {
    for (const auto& [column, wave] : given_waves) {
      if (wave[0] != band) continue;
      const int potential_um = std::ranges::find(tidal_potential, wave, &PotentialWave::wave)->amplitude_um;
      frequencies_.push_back(frequency_deg_per_day(wave));
      values_.push_back(amplitude_m[column] / std::abs(potential_um) * std::polar(1.0, -lag_rad[column]));
    }
    if (values_.size() == 4) fit_spline();
  }

  [[nodiscard]] Complex at(double frequency) const {
    frequency = std::clamp(frequency, frequencies_.front(), frequencies_.back());
    std::size_t i = 0;
    while (frequency > frequencies_[i + 1]) ++i;
    const double run = frequency - frequencies_[i];
    const Complex straight = values_[i] + run * chord(i);
    if (slopes_.empty()) return straight;
    const double u = run / width(i);
    return straight + run * (1 - u) * ((1 - u) * (slopes_[i] - chord(i)) - u * (slopes_[i + 1] - chord(i)));
  }

 private:
  [[nodiscard]] double width(std::size_t i) const { return frequencies_[i + 1] - frequencies_[i]; }
  [[nodiscard]] Complex chord(std::size_t i) const { return (values_[i + 1] - values_[i]) / width(i); }

  /// Each end has the slope of the parabola through its three waves, and the curvature is continuous between.
  void fit_spline() {
    const double a = width(0);
    const double b = width(1);
    const double c = width(2);
    const Complex first = chord(0) + (chord(0) - chord(1)) * a / (a + b);
    const Complex last = chord(2) + (chord(2) - chord(1)) * c / (b + c);
    const Complex left = 3.0 * (b * chord(0) + a * chord(1)) - b * first;
    const Complex right = 3.0 * (c * chord(1) + b * chord(2)) - b * last;
    const double determinant = 4 * (a + b) * (b + c) - a * c;
    slopes_ = {first, (2 * (b + c) * left - a * right) / determinant, (2 * (a + b) * right - c * left) / determinant,
               last};
  }

  std::vector<double> frequencies_;
  std::vector<Complex> values_;
  std::vector<Complex> slopes_;
};

}  // namespace

OceanTideLoading::OceanTideLoading(const OceanLoading& loading, const Geodetic& site)
    : local_(site), phasors_m_(tidal_potential.size()) {
  // A BLQ file's lags count from these phases of a positive wave in each band.
  constexpr std::array<Complex, 3> origins{{{-1, 0}, {0, 1}, {1, 0}}};
  for (int axis = 0; axis < 3; ++axis) {
    for (int band = 0; band < 3; ++band) {
      const Admittance admittance(loading.amplitude_m[axis], loading.phase_rad[axis], band);
      for (std::size_t i = 0; i < tidal_potential.size(); ++i) {
        const auto& [wave, amplitude_um] = tidal_potential[i];
        if (wave[0] != band) continue;
        phasors_m_[i][axis] =
            static_cast<double>(amplitude_um) * origins[band] * admittance.at(frequency_deg_per_day(wave));
      }
    }
  }
}

Position<Itrf> OceanTideLoading::displacement(GpsTime time) const {
  const TidalPhases phases(time);
  Enu m;
  for (std::size_t i = 0; i < tidal_potential.size(); ++i) {
    const Complex phasor = phases.phasor(tidal_potential[i].wave);
    const auto& [up_m, west_m, south_m] = phasors_m_[i];
    m.up += (up_m * phasor).real();
    m.east -= (west_m * phasor).real();
    m.north -= (south_m * phasor).real();
  }
  return Axes{local_.east, local_.north, local_.up}.step(m.east, m.north, m.up);
}

}  // namespace perigee::nav
