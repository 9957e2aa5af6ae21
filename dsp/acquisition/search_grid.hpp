#pragma once

#include <vector>

#include "dsp/acquisition/snapshot.hpp"
#include "dsp/fft.hpp"

namespace perigee::dsp {

/// The first stage of a search: all code phases at once by FFT, one Doppler bin after another.
///
/// The samples are transformed once for all satellites. Whole bins of Doppler are shifts of the code's spectrum.
class SearchGrid {
 public:
  /// A coherent sum lasts about this long, which a 20 ms bit seldom cuts and a code period may.
  static constexpr double coherent_s = 4e-3;

  /// From 1.5 to 3 for each slot of the main subcarrier.
  [[nodiscard]] static std::size_t points_per_period(const Signal& signal);
  [[nodiscard]] static int periods_per_block(const Signal& signal);
  /// A search of one block takes only a part of a long code's period, and needs that many fewer Doppler bins.
  [[nodiscard]] static double block_s(const Signal& signal, int blocks);
  /// How many of the signal's own blocks do the work of so many of `coherent_s`.
  [[nodiscard]] static int own_blocks(const Signal& signal, int blocks);

  /// Adds the powers of coherent sums, worth up to `blocks` of `coherent_s`, from the start of the snapshot. That holds
  /// a code period at least.
  SearchGrid(const Snapshot& snapshot, const Signal& signal, int blocks);

  [[nodiscard]] double doppler_step_hz() const { return thirds_per_bin_ / (3 * periods_ * signal_.period_s()); }
  [[nodiscard]] double code_step_chips() const { return signal_.code_length / static_cast<double>(size_); }

  /// The highest peak of each of the `count` most promising Doppler bins.
  [[nodiscard]] std::vector<Hypothesis> nominate(int prn, DopplerWindow window, std::size_t count) const;

 private:
  [[nodiscard]] FftBuffer conjugate_code_spectrum(const Component& component, int prn) const;

  Snapshot snapshot_;
  const Signal& signal_;
  std::size_t size_;
  /// Code periods to a block.
  int periods_;
  int blocks_;
  /// The Doppler step, in thirds of what whole periods resolve.
  int thirds_per_bin_;
  /// By block, then by the fraction of an FFT bin that was mixed out first.
  std::vector<FftBuffer> spectra_;
};

}  // namespace perigee::dsp
