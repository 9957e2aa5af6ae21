#include "dsp/correlation/tuner.hpp"

namespace perigee::dsp {
namespace {

/// The filter costs as much as a dozen channels, so halving the rate does not pay.
constexpr int min_decimation = 4;

/// A wider band would hardly sharpen the code: the correlator's taps come no closer, or the satellites send no more.
/// GLONASS is held narrower, since each of its channels needs a baseband.
double useful_rate_hz(const Signal& signal, Discriminator discriminator) {
  if (signal.chip_rate_hz > 5e6 || (discriminator == Discriminator::double_delta && !signal.has_channels()))
    return 24e6;
  if (signal.tracked().subcarriers.size() > 1) return 17e6;
  return signal.has_channels() ? 3e6 : 7.5e6;
}

double output_rate_hz(const Tuning& tuning) { return tuning.rate_hz / tuning.decimation; }

double output_bandwidth_hz(const Tuning& tuning) {
  if (tuning.decimation == 1) return tuning.bandwidth_hz;
  return std::min(tuning.bandwidth_hz, Decimator::flat_share * output_rate_hz(tuning));
}

}  // namespace

Tuning Tuning::narrowed_for(const Signal& signal, Discriminator discriminator) const {
  // A band that is lopsided about the carrier still has use of its wider side.
  const auto most = static_cast<unsigned>(rate_hz / std::min(useful_rate_hz(signal, discriminator), 2 * bandwidth_hz));
  const int factor = std::min(static_cast<int>(std::bit_floor(most)), Decimator::max_factor);
  return {rate_hz, carrier_hz, bandwidth_hz, factor >= min_decimation ? factor : 1};
}

Tuner::Tuner(const Tuning& tuning, double history_s)
    : tuning_(tuning),
      conditioner_(output_rate_hz(tuning), tuning.carrier_hz),
      baseband_(output_rate_hz(tuning), output_bandwidth_hz(tuning),
                history_s + Conditioner::block_samples / output_rate_hz(tuning)) {
  if (tuning.decimation > 1) decimator_.emplace(tuning.decimation, tuning.carrier_hz / tuning.rate_hz);
}

void Tuner::process(std::span<const std::complex<float>> samples, std::span<const Spectrum> spectra, bool last) {
  if (!decimator_) return conditioner_.process(samples, baseband_);
  for (const Spectrum& spectrum : spectra) decimator_->process(spectrum, decimated_);
  const std::size_t ready = decimated_.size() - (last ? 0 : decimated_.size() % Conditioner::block_samples);
  conditioner_.process(std::span(decimated_).first(ready), baseband_);
  decimated_.erase(decimated_.begin(), decimated_.begin() + static_cast<std::ptrdiff_t>(ready));
}

}  // namespace perigee::dsp
