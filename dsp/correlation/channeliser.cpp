#include "dsp/correlation/channeliser.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace perigee::dsp {
namespace {

constexpr std::size_t window_samples = 8192;
/// On either side. The narrowest filter's response has died away within it.
constexpr std::size_t margin_samples = 512;
constexpr std::size_t stretch_samples = window_samples - 2 * margin_samples;

}  // namespace

Channeliser::Channeliser() : waiting_(margin_samples), window_(window_samples) {}

std::span<const Spectrum> Channeliser::process(std::span<const std::complex<float>> samples, bool last) {
  waiting_.insert(waiting_.end(), samples.begin(), samples.end());
  const std::size_t end = waiting_.size();
  if (last) waiting_.resize(end + window_samples);
  std::size_t count = 0;
  std::size_t first = 0;
  for (; first + window_samples <= waiting_.size() && first + margin_samples < end; first += stretch_samples) {
    if (count == spectra_.size()) spectra_.push_back({FftBuffer(window_samples)});
    std::copy_n(&waiting_[first], window_samples, window_.data());
    forward_fft(window_, spectra_[count].bins);
    spectra_[count++].samples = std::min(stretch_samples, end - first - margin_samples);
  }
  waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(first));
  return std::span(spectra_).first(count);
}

Decimator::Decimator(int factor, double carrier_cycles_per_sample)
    : factor_(factor), gains_(window_samples / factor_), bins_(gains_.size()), samples_(gains_.size()) {
  const auto width = static_cast<double>(gains_.size());
  const double lowest = std::remainder(carrier_cycles_per_sample, 1.0) * window_samples + window_samples - width / 2;
  first_bin_ = static_cast<std::size_t>(std::ceil(lowest));
  for (std::size_t i = 0; i < gains_.size(); ++i) {
    // A raised cosine falls from the flat part to the edge.
    const double outwards = std::abs(2 * (static_cast<double>(first_bin_ + i) - lowest) / width - 1);
    const double fall = std::max(outwards - flat_share, 0.0) / (1 - flat_share);
    gains_[i] = static_cast<float>((1 + std::cos(pi * fall)) / (2 * window_samples));
  }
}

void Decimator::process(const Spectrum& spectrum, std::vector<std::complex<float>>& output) {
  const std::complex<float>* wide = spectrum.bins.data();
  std::complex<float>* narrow = bins_.data();
  for (std::size_t i = 0, bin = first_bin_, size = gains_.size(); i < size; ++i, ++bin)
    narrow[bin & (size - 1)] = gains_[i] * wide[bin % window_samples];
  inverse_fft(bins_, samples_);
  const std::complex<float>* first = samples_.data() + margin_samples / factor_;
  output.insert(output.end(), first, first + spectrum.samples / factor_);
}

}  // namespace perigee::dsp
