#include "dsp/acquisition/resample.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace perigee::dsp {
namespace {

constexpr int phases = 32;
constexpr int lobes = 5;

/// A sinc under a cosine window, for each fraction of a sample. `stretch` lowers the cut-off.
std::vector<float> filter_bank(int taps, double stretch) {
  std::vector<float> bank;
  for (int phase = 0; phase < phases; ++phase) {
    for (int tap = 0; tap < taps; ++tap) {
      const double x = pi * (tap + 1 - taps / 2.0 - (phase + 0.5) / phases) / stretch;
      bank.push_back(static_cast<float>(std::sin(x) / x * std::cos(x / (2 * lobes)) / stretch));
    }
  }
  return bank;
}

}  // namespace

std::vector<std::complex<float>> resample(const Snapshot& snapshot, double rate_hz, std::size_t count) {
  const double step = snapshot.rate_hz() / rate_hz;
  const double stretch = std::max(step, 1.0);
  const int half = static_cast<int>(lobes * stretch);
  const auto bank = filter_bank(2 * half, stretch);

  std::vector<std::complex<float>> input(static_cast<std::size_t>(static_cast<double>(count) * step) + 2 * half + 1);
  const std::int64_t held = std::min<std::int64_t>(snapshot.end - snapshot.begin, std::ssize(input) - half);
  for (std::int64_t i = 0; i < held; ++i) input[half + i] = snapshot.baseband->level(snapshot.begin + i);

  std::vector<std::complex<float>> output(count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto position = static_cast<std::size_t>(static_cast<double>(i) * step * phases);
    const float* weights = &bank[position % phases * 2 * half];
    std::complex<float> sum;
    for (int tap = 0; tap < 2 * half; ++tap) sum += weights[tap] * input[position / phases + 1 + tap];
    output[i] = sum;
  }
  return output;
}

}  // namespace perigee::dsp
