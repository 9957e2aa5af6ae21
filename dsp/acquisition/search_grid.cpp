#include "dsp/acquisition/search_grid.hpp"

#include <algorithm>
#include <bit>

#include "core/constants.hpp"
#include "dsp/acquisition/resample.hpp"
#include "dsp/acquisition/searched.hpp"
#include "dsp/vector_ops.hpp"

namespace perigee::dsp {
namespace {

int wrap(std::int64_t index, std::int64_t length) { return static_cast<int>((index % length + length) % length); }

/// Takes `cycles_per_period` out of the samples, adds their code periods on top of each other, and transforms the sum.
FftBuffer folded_spectrum(std::span<const std::complex<float>> samples, std::size_t size, double cycles_per_period) {
  FftBuffer folded(size);
  const auto turn = std::polar(1.0, -two_pi * cycles_per_period / static_cast<double>(size));
  std::complex<double> carrier = 1;
  for (std::size_t i = 0; i < samples.size(); ++i, carrier *= turn) {
    folded[i & (size - 1)] += samples[i] * std::complex<float>(carrier);
  }
  FftBuffer spectrum(size);
  forward_fft(folded, spectrum);
  return spectrum;
}

}  // namespace

std::size_t SearchGrid::points_per_period(const Signal& signal) {
  return std::bit_ceil(3U * signal.code_length * signal.tracked().subcarriers.front().slots_per_chip / 2);
}

int SearchGrid::periods_per_block(const Signal& signal) {
  return std::clamp(static_cast<int>(std::lround(coherent_s / signal.period_s())), 1, steady_periods(signal));
}

double SearchGrid::block_s(const Signal& signal, int blocks) {
  const double whole_s = periods_per_block(signal) * signal.period_s();
  return blocks == 1 ? std::min(whole_s, coherent_s) : whole_s;
}

int SearchGrid::own_blocks(const Signal& signal, int blocks) {
  const double block_s = SearchGrid::block_s(signal, blocks);
  // Changes of sign can spoil a long block or two, so a deep search takes 30 ms of those.
  const auto long_blocks = static_cast<int>(std::ceil(0.0299 / block_s));
  return std::max(static_cast<int>(std::lround(blocks * coherent_s / block_s)), std::min(blocks, long_blocks));
}

SearchGrid::SearchGrid(const Snapshot& snapshot, const Signal& signal, int blocks)
    : snapshot_(snapshot), signal_(signal), size_(points_per_period(signal)) {
  const int periods_held = snapshot.whole_periods(signal);
  periods_ = std::min(periods_per_block(signal), periods_held);
  blocks_ = std::min(own_blocks(signal, blocks), periods_held / periods_);

  const double share = std::min(block_s(signal, blocks) / (periods_ * signal.period_s()), 1.0);
  thirds_per_bin_ = static_cast<int>(std::lround(2 / share));

  const auto block_size = static_cast<std::size_t>(std::lround(share * static_cast<double>(periods_ * size_)));
  const auto samples = resample(snapshot, static_cast<double>(size_) / signal.period_s(), blocks_ * block_size);
  for (int block = 0; block < blocks_; ++block) {
    for (int fraction = 0; fraction < 3 * periods_; ++fraction) {
      spectra_.push_back(folded_spectrum(std::span(samples).subspan(block * block_size, block_size), size_,
                                         fraction / (3.0 * periods_)));
    }
  }
}

// Twice over, so that a shifted spectrum is contiguous.
FftBuffer SearchGrid::conjugate_code_spectrum(const Component& component, int prn) const {
  const Bits code = component.primary_code(prn);
  const auto& [slots_per_chip, amplitude, gate] = component.subcarriers.front();
  const std::size_t slots = code.size() * slots_per_chip;
  std::vector<float> signs(slots + 2);  // with a slot of its neighbour at either end
  for (std::size_t chip = 0, slot = 1; chip < code.size(); ++chip) {
    const int level = gate.is_open(chip) ? 1 : 0;
    for (int i = 0; i < slots_per_chip; ++i)
      signs[slot++] = static_cast<float>(level * sign_of_bit(code[chip] ^ (i & 1)));
  }
  signs.front() = signs[slots];
  signs.back() = signs[1];

  // Each point is the waveform's mean over its own width, which is under a slot.
  FftBuffer points(size_);
  const double width = static_cast<double>(slots) / static_cast<double>(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    const double start = 1 + (static_cast<double>(i) - 0.5) * width;
    const auto slot = static_cast<std::size_t>(start);
    const auto share = static_cast<float>(std::min((static_cast<double>(slot + 1) - start) / width, 1.0));
    points[i] = share * signs[slot] + (1 - share) * signs[slot + 1];
  }
  FftBuffer spectrum(size_);
  forward_fft(points, spectrum);
  FftBuffer twice(2 * size_);
  for (std::size_t i = 0; i < size_; ++i) twice[i] = twice[i + size_] = std::conj(spectrum[i]);
  return twice;
}

std::vector<Hypothesis> SearchGrid::nominate(int prn, DopplerWindow window, std::size_t count) const {
  std::vector<FftBuffer> codes;
  for (const Component* component : searched_components(signal_))
    codes.push_back(conjugate_code_spectrum(*component, prn));

  const auto size = static_cast<std::int64_t>(size_);
  const int fractions = 3 * periods_;
  FftBuffer product(size_);
  FftBuffer correlation(size_);
  std::vector<float> power(size_);
  std::vector<std::pair<float, Hypothesis>> peaks;
  for (auto bin = std::lround(window.low_hz / doppler_step_hz());
       bin <= std::lround(window.high_hz / doppler_step_hz()); ++bin) {
    const double doppler_hz = static_cast<double>(bin) * doppler_step_hz();
    const int fraction = wrap(thirds_per_bin_ * bin, fractions);
    const int shift = wrap(-(thirds_per_bin_ * bin - fraction) / fractions, size);
    // Code Doppler moves the peak from one block to the next.
    const double drift = (snapshot_.code_speed(signal_, doppler_hz) - 1) * static_cast<double>(periods_ * size);

    std::ranges::fill(power, 0.0F);
    for (int block = 0; block < blocks_; ++block) {
      const int lead = wrap(std::lround(drift * block), size);
      for (const FftBuffer& code : codes) {
        multiply(spectra_[block * fractions + fraction].data(), &code[shift], {product.data(), size_});
        inverse_fft(product, correlation);
        add_power(correlation.data(), std::span(power).subspan(lead));
        add_power(correlation.data() + size - lead, std::span(power).first(lead));
      }
    }
    // A tone lifts a whole bin, so each bin is judged against its own mean.
    const Peak peak = find_peak(power);
    const double start_s =
        (static_cast<double>(peak.index) + drift / 2) / static_cast<double>(size) * signal_.period_s();
    peaks.push_back(
        {peak.value / peak.mean, {SampleTime(snapshot_.begin) + start_s * snapshot_.rate_hz(), doppler_hz}});
  }

  std::ranges::stable_sort(peaks, std::greater{}, [](const auto& peak) { return peak.first; });
  std::vector<Hypothesis> best;
  for (std::size_t i = 0; i < std::min(count, peaks.size()); ++i) best.push_back(peaks[i].second);
  return best;
}

}  // namespace perigee::dsp
