#include "sim/synthesis/levels.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::sim {
namespace {

/// The mean square error of a uniform quantiser with `count` levels on Gaussian input of unit variance.
double distortion(double step, double count) {
  const auto density = [](double x) { return std::exp(-x * x / 2) / std::sqrt(two_pi); };
  const auto tail = [](double x) { return std::erfc(x / std::sqrt(2.0)) / 2; };
  // The squared error about `level` of all the input above `edge`.
  const auto above = [&](double edge, double level) {
    return (1 + level * level) * tail(edge) + (edge - 2 * level) * density(edge);
  };
  const double top = (count - 1) / 2 * step;
  if (count > 256) return step * step / 12 + 2 * above(top, top);
  double sum = above(top - step / 2, top);
  for (int i = 0; i < count / 2 - 1; ++i)
    sum += above(i * step, (i + 0.5) * step) - above((i + 1) * step, (i + 0.5) * step);
  return 2 * sum;
}

/// In standard deviations: 0.996 for two bits and 0.335 for four.
double best_step(int bits) {
  const double count = std::ldexp(1.0, bits);
  double low = 1 / count;
  double high = 20 / count;
  for (int pass = 0; pass < 30; ++pass) {  // ternary search
    const double third = (high - low) / 3;
    if (distortion(low + third, count) < distortion(high - third, count)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return low;
}

/// The gain is fixed, so it must suit the fullest sky.
std::size_t most_in_view(const Truth& truth) {
  std::size_t most = 1;
  for (int elapsed_s = 0; elapsed_s <= truth.scenario().duration_s; elapsed_s += 60) {
    most = std::max(most, truth.in_view(truth.scenario().start + Seconds{elapsed_s}).size());
  }
  return most;
}

}  // namespace

SampleLevels choose_levels(const Truth& truth) {
  const SampleSettings& samples = truth.scenario().bands[0];
  // Noise of unit variance in each component has the density 2 / rate, over the whole band if complex and half if real.
  const double power = std::pow(10.0, truth.scenario().cn0_dbhz / 10) * 2 / samples.rate_hz;
  const double amplitude = std::sqrt(samples.format.is_real ? 2 * power : power);
  if (samples.format.encoding == dsp::Encoding::fp) return {1, amplitude};

  const double variance =
      (samples.noise ? 1 : 0) + static_cast<double>(most_in_view(truth)) * amplitude * amplitude / 2;
  const double step = dsp::levels_of(samples.format.encoding, samples.format.bits).step;
  const double gain = step / (best_step(samples.format.bits) * std::sqrt(variance));
  return {gain, gain * amplitude};
}

}  // namespace perigee::sim
