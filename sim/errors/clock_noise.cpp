#include "sim/errors/clock_noise.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "core/constants.hpp"

namespace perigee::sim {
namespace {

/// An octave of step h and variance h^m has the spectrum 2 h^(m+1) sinc^8(f h) / (151/315). All of them together give
/// the frequency the spectrum of this times f^(1-m).
double spectrum_of_octaves(int m) {
  constexpr double du = 0.01;
  double integral = 0;
  for (int i = 0; i < 1000; ++i) {
    const double u = (i + 0.5) * du;
    integral += std::pow(u, m) * std::pow(std::sin(pi * u) / (pi * u), 8) * du;
  }
  return 8 * pi * pi * integral * 315 / 151 / std::numbers::ln2;
}

double variance_s2(const Stability& stability, double step_s) {
  static const std::array unit{spectrum_of_octaves(1), spectrum_of_octaves(2), spectrum_of_octaves(3)};
  // The levels of the spectrum that have those Allan variances (IEEE 1139).
  const double white = 2 * std::pow(stability.white, 2);
  const double flicker = std::pow(stability.flicker, 2) / (2 * std::numbers::ln2);
  const double walk = std::pow(stability.random_walk, 2) * 3 / (2 * pi * pi);
  return step_s * (white / unit[0] + step_s * (flicker / unit[1] + step_s * walk / unit[2]));
}

}  // namespace

ClockNoise::ClockNoise(Random random, const Stability& stability, double finest_s, double slowest_s) {
  constexpr double slow_s = 100;
  if (stability == Stability{}) return;
  for (int k = 0; std::ldexp(finest_s, k) <= slowest_s; ++k) {
    const double step_s = std::ldexp(finest_s, k);
    const Octave& octave =
        octaves_.emplace_back(Octave{random[k], 1 / step_s, std::sqrt(variance_s2(stability, step_s))});
    start_s_ += octave.amplitude_s * octave.random.smooth(0);
    if (step_s > slow_s)
      start_slope_ += octave.amplitude_s * (octave.random.smooth(0.01) - octave.random.smooth(0)) / (0.01 * step_s);
  }
}

double ClockNoise::offset_s(double elapsed_s) const {
  double sum_s = 0;
  for (const Octave& octave : octaves_)
    sum_s += octave.amplitude_s * octave.random.smooth(elapsed_s * octave.steps_per_s);
  return sum_s - start_s_ - start_slope_ * elapsed_s;
}

}  // namespace perigee::sim
