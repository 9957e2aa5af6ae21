#include "dsp/correlation/tuner.hpp"

namespace perigee::dsp {
namespace {

/// The filter costs as much as ten correlators, so halving the rate does not pay.
constexpr int min_decimation = 3;

/// A wider band would not sharpen the code: the correlator's taps are no closer, or the satellites send no more.
double useful_rate_hz(const Signal& signal) {
  if (signal.chip_rate_hz > 5e6) return 24e6;
  if (signal.tracked().subcarriers.size() > 1) return 19.5e6;
  return std::min(10 * signal.chip_rate_hz, 10e6);
}

double output_rate_hz(const Tuning& tuning) { return tuning.rate_hz / tuning.decimation; }

double output_bandwidth_hz(const Tuning& tuning) {
  if (tuning.decimation == 1) return tuning.bandwidth_hz;
  return std::min(tuning.bandwidth_hz, Decimator::flat_share * output_rate_hz(tuning));
}

}  // namespace

Tuning Tuning::narrowed_for(const Signal& signal) const {
  // A band that is lopsided about the carrier still has use of its wider side.
  const auto factor = static_cast<int>(rate_hz / std::min(useful_rate_hz(signal), 2 * bandwidth_hz));
  return {rate_hz, carrier_hz, bandwidth_hz, factor >= min_decimation ? factor : 1};
}

Tuner::Tuner(const Tuning& tuning, double history_s)
    : tuning_(tuning),
      conditioner_(output_rate_hz(tuning), tuning.carrier_hz),
      baseband_(output_rate_hz(tuning), output_bandwidth_hz(tuning),
                history_s + Conditioner::block_samples / output_rate_hz(tuning)) {
  if (tuning.decimation > 1) decimator_.emplace(tuning.decimation, tuning.carrier_hz / tuning.rate_hz);
}

void Tuner::process(std::span<const std::complex<float>> samples, bool last) {
  if (!decimator_) return conditioner_.process(samples, baseband_);
  decimator_->process(samples, decimated_);
  const std::size_t ready = decimated_.size() - (last ? 0 : decimated_.size() % Conditioner::block_samples);
  conditioner_.process(std::span(decimated_).first(ready), baseband_);
  decimated_.erase(decimated_.begin(), decimated_.begin() + static_cast<std::ptrdiff_t>(ready));
}

}  // namespace perigee::dsp
