#include "sdr/front_end/band.hpp"

#include <tbb/parallel_for.h>

#include <cmath>

#include "core/error.hpp"
#include "sdr/front_end/coverage.hpp"

namespace perigee::sdr {
namespace {

constexpr std::size_t max_opening_samples = 1 << 20;
constexpr auto block = static_cast<std::int64_t>(dsp::Conditioner::block_samples);
/// One tuner takes a block while that is in the first-level cache. Several take enough to be worth a thread each.
constexpr std::int64_t shared_blocks = 8;

}  // namespace

const dsp::Baseband& Band::tune(const dsp::Signal& row) {
  const dsp::Tuning whole{info().rate_hz, row.carrier_hz - info().center_hz,
                          bandwidth_around_hz(info(), row.carrier_hz)};
  const dsp::Tuning tuning = whole.narrowed_for(row);
  if (tuning.decimation > 1 && !channeliser_) channeliser_.emplace();
  const auto shared = std::ranges::find(tuners_, tuning, &dsp::Tuner::tuning);
  return (shared != tuners_.end() ? *shared : tuners_.emplace_back(tuning, snapshot_s)).baseband();
}

std::size_t Band::fill_chunk() {
  std::size_t filled = 0;
  try {
    while (filled < chunk_.size() && !over_) {
      const std::size_t count = source_.read(std::span(chunk_).subspan(filled));
      filled += count;
      over_ = count == 0;
    }
  } catch (const DataError& error) {
    fault_ = error.what();
    over_ = true;
  }
  return filled;
}

void Band::read_until(double time_s) {
  const bool first = samples_read_ == 0;
  const auto end = static_cast<std::int64_t>(std::ceil(time_s * info().rate_hz / block)) * block;
  while (!over_ && samples_read_ < end) {
    chunk_.resize(std::min(end - samples_read_, block * (tuners_.size() > 1 ? shared_blocks : 1)));
    const auto samples = std::span(chunk_).first(fill_chunk());
    samples_read_ += std::ssize(samples);
    if (first && opening_.size() < max_opening_samples) opening_.insert(opening_.end(), samples.begin(), samples.end());
    const auto spectra = channeliser_ ? channeliser_->process(samples, over_) : std::span<const dsp::Spectrum>();
    if (tuners_.size() == 1) {
      tuners_.front().process(samples, spectra, over_);
    } else {
      tbb::parallel_for(std::size_t{0}, tuners_.size(),
                        [&](std::size_t i) { tuners_[i].process(samples, spectra, over_); });
    }
  }
}

dsp::StreamTime Band::end() const {
  dsp::StreamTime end(dsp::SampleTime(samples_read_), info().rate_hz);
  for (const dsp::Tuner& tuner : tuners_) {
    const dsp::StreamTime own(dsp::SampleTime(tuner.baseband().end()), tuner.baseband().rate_hz());
    if (own - end < 0) end = own;
  }
  return end;
}

}  // namespace perigee::sdr
