#include "sdr/front_end/band.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "sdr/front_end/coverage.hpp"

namespace perigee::sdr {
namespace {

constexpr std::size_t max_opening_samples = 1 << 20;
constexpr auto block = static_cast<std::int64_t>(dsp::Conditioner::block_samples);
/// Enough to be worth a system call, and a thread for each tuner, yet within the second-level cache.
constexpr std::int64_t blocks_at_once = 8;

}  // namespace

// Coarse samples have no room for a pulse.
Band::Band(SampleSource& source, dsp::Mitigation mitigation)
    : source_(source), cleaner_(info().rate_hz, {mitigation.notch, mitigation.blanking && info().bits > 2}) {}

const dsp::Baseband& Band::tune(const dsp::Signal& row, dsp::Discriminator discriminator) {
  const dsp::Tuning whole{info().rate_hz, row.carrier_hz - info().center_hz,
                          bandwidth_around_hz(info(), row.carrier_hz)};
  const dsp::Tuning tuning = whole.narrowed_for(row, discriminator);
  if (tuning.decimation > 1 && !channeliser_) channeliser_.emplace();
  const auto shared = std::ranges::find(tuners_, tuning, &dsp::Tuner::tuning);
  return (shared != tuners_.end() ? *shared : tuners_.emplace_back(tuning, history_s)).baseband();
}

std::size_t Band::fill(std::span<std::complex<float>> samples) {
  std::size_t filled = 0;
  try {
    while (filled < samples.size() && !ended_) {
      const std::size_t count = source_.read(samples.subspan(filled));
      filled += count;
      ended_ = count == 0;
    }
  } catch (const DataError& error) {
    fault_ = error.what();
    ended_ = true;
  }
  return filled;
}

void Band::inspect(std::span<const std::complex<float>> samples) {
  constexpr std::size_t inspected = 512;
  samples = samples.first(std::min(samples.size(), inspected));
  if (!info().full_scale || info().bits < 8 || samples.empty()) return;
  const auto range = *info().full_scale;
  const auto clipped =
      std::ranges::count_if(samples, [&](auto x) { return x.real() <= range.first || x.real() >= range.second; });
  clipped_share_ += (static_cast<double>(clipped) / static_cast<double>(samples.size()) - clipped_share_) / 8;
}

void Band::take_gaps() {
  const double rate_hz = info().rate_hz;
  std::erase_if(holes_, [&](const dsp::Hole& hole) { return end() - hole.begin > hole.duration_s + 3 * snapshot_s; });
  gaps_ = source_.take_gaps();
  for (const Gap& gap : gaps_) {
    if (gap.length)
      holes_.push_back({{dsp::SampleTime(gap.position), rate_hz}, static_cast<double>(*gap.length) / rate_hz});
  }
}

void Band::read_until(double time_s) {
  fetch_until(time_s);
  publish();
}

void Band::hold() {
  for (dsp::Tuner& tuner : tuners_) tuner.baseband().hold();
}

void Band::fetch_until(double time_s) {
  const std::int64_t begin = samples_read_;
  const auto end = static_cast<std::int64_t>(std::ceil(time_s * info().rate_hz / block)) * block;
  while (!drained() && samples_read_ < end) {
    const auto room = cleaner_.room_for(std::min(end - samples_read_, block * blocks_at_once));
    const auto raw = room.first(fill(room));
    if (samples_read_ == begin) inspect(raw);
    if (begin == 0 && opening_.size() < max_opening_samples) opening_.insert(opening_.end(), raw.begin(), raw.end());
    const auto samples = cleaner_.clean(raw.size());
    samples_read_ += std::ssize(samples);
    const auto spectra = channeliser_ ? channeliser_->process(samples, drained()) : std::span<const dsp::Spectrum>();
    if (tuners_.size() == 1) {
      tuners_.front().process(samples, spectra, drained());
    } else {
      tbb::parallel_for(std::size_t{0}, tuners_.size(),
                        [&](std::size_t i) { tuners_[i].process(samples, spectra, drained()); });
    }
  }
}

void Band::publish() {
  for (dsp::Tuner& tuner : tuners_) tuner.baseband().release();
  published_.samples = samples_read_;
  published_.over = drained();
  published_.fault = fault_;
  published_.clipped_share = clipped_share_;
  cleaner_.report(published_.findings);
  take_gaps();
}

double Band::radio_hz(double frequency_hz) const {
  if (!info().is_real || tuners_.empty()) return info().center_hz + frequency_hz;
  const double rate_hz = info().rate_hz;
  const double carrier_hz = tuners_.front().tuning().carrier_hz;
  const double aliased_hz = std::remainder(carrier_hz, rate_hz);
  return info().center_hz + carrier_hz - aliased_hz + std::copysign(frequency_hz, aliased_hz);
}

dsp::StreamTime Band::end() const {
  dsp::StreamTime end(dsp::SampleTime(published_.samples), info().rate_hz);
  for (const dsp::Tuner& tuner : tuners_) {
    const dsp::StreamTime own(dsp::SampleTime(tuner.baseband().end()), tuner.baseband().rate_hz());
    if (own - end < 0) end = own;
  }
  return end;
}

}  // namespace perigee::sdr
