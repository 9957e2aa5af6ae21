#include "nav/models/tidal_phases.hpp"

#include "core/constants.hpp"
#include "nav/frames/julian_date.hpp"

namespace perigee::nav {
namespace {

struct Angle {
  double at_j2000_deg;
  double deg_per_century;
};

constexpr double days_per_century = 36'525;

// From the IERS Conventions 2010, 5.43. The squares of time stay under 0.01 degrees in this century.
constexpr Angle moon{218.31664563, 481'267.88119575};
constexpr Angle sun{280.46645016, 36'000.76974881};
/// Lunar time is the time of day plus the first of these.
constexpr std::array<Angle, 6> angles{{
    {sun.at_j2000_deg - moon.at_j2000_deg, sun.deg_per_century - moon.deg_per_century},
    moon,
    sun,
    {83.35324312, 4069.01363525},
    {234.95544499, 1934.13626197},
    {282.93734098, 1.71945767},
}};

}  // namespace

double frequency_deg_per_day(const Doodson& wave) {
  double sum = 360.0 * wave[0];
  for (std::size_t i = 0; i < angles.size(); ++i) sum += wave[i] * angles[i].deg_per_century / days_per_century;
  return sum;
}

TidalPhases::TidalPhases(GpsTime time) {
  const double centuries = terrestrial_time(time).days_since_j2000() / days_per_century;
  for (std::size_t i = 0; i < angles.size(); ++i) {
    double angle_deg = angles[i].at_j2000_deg + angles[i].deg_per_century * centuries;
    if (i == 0) angle_deg += 360 * universal_time(time, 0).fraction;
    const std::complex<double> once = std::polar(1.0, angle_deg * radians_per_degree);
    std::complex<double> power = 1;
    for (int k = 0; k <= largest_multiple; ++k, power *= once) {
      powers_[i][largest_multiple + k] = power;
      powers_[i][largest_multiple - k] = std::conj(power);
    }
  }
}

}  // namespace perigee::nav
