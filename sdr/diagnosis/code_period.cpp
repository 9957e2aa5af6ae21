#include "sdr/diagnosis/code_period.hpp"

#include <algorithm>
#include <bit>
#include <vector>

#include "dsp/fft.hpp"

namespace perigee::sdr {
namespace {

/// The power of the circular autocorrelation by lag.
std::vector<double> autocorrelation_power(std::span<const std::complex<float>> samples) {
  const std::size_t size = std::bit_ceil(samples.size());
  const float scale =
      std::abs(std::ranges::max(samples, {}, [](auto x) { return std::abs(x.real()) + std::abs(x.imag()); }));
  dsp::FftBuffer values(size);
  dsp::FftBuffer spectrum(size);
  for (std::size_t i = 0; i < samples.size(); ++i) values[i] = scale > 0 ? samples[i] / scale : 0;
  dsp::forward_fft(values, spectrum);

  // Tones and the DC offset repeat at every lag, so their bins are cut down.
  std::vector<double> power(size);
  for (std::size_t i = 0; i < size; ++i) power[i] = std::norm(spectrum[i]);
  std::vector<double> sorted = power;
  const auto strong = sorted.begin() + static_cast<std::ptrdiff_t>(size - size / 1000 - 1);
  std::ranges::nth_element(sorted, strong);
  for (std::size_t i = 0; i < size; ++i) spectrum[i] = static_cast<float>(std::min(power[i], *strong));
  dsp::inverse_fft(spectrum, values);

  for (std::size_t i = 0; i < size; ++i) power[i] = std::norm(std::complex<double>(values[i]));
  return power;
}

}  // namespace

std::optional<double> find_code_period(std::span<const std::complex<float>> samples) {
  // The satellites add with phases that differ from lag to lag, so several multiples are summed.
  constexpr int multiples = 20;
  constexpr std::size_t shortest = 1000;
  if (samples.size() < 4 * multiples * shortest) return std::nullopt;
  const std::vector<double> power = autocorrelation_power(samples);

  std::size_t best_span = 0;
  double best_score = 0;
  for (std::size_t span = multiples * shortest; span < power.size() / 2; ++span) {
    double score = 0;
    for (int k = 1; k <= multiples; ++k) score += power[(k * span + multiples / 2) / multiples];
    if (score > best_score) std::tie(best_score, best_span) = std::pair{score, span};
  }
  return static_cast<double>(best_span) / multiples;
}

}  // namespace perigee::sdr
