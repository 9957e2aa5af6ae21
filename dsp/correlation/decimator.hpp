#pragma once

#include <complex>
#include <span>
#include <vector>

namespace perigee::dsp {

/// Keeps the band around a carrier and one sample in `factor`. Output k stands for the instant of input k x factor, so
/// the filter delays nothing. The carrier is not moved, only aliased.
class Decimator {
 public:
  /// Of the output rate: the part of the band that passes unchanged.
  static constexpr double flat_share = 0.75;

  Decimator(int factor, double carrier_cycles_per_sample);

  /// Appends to `output`, which lags by half the filter's length.
  void process(std::span<const std::complex<float>> input, std::vector<std::complex<float>>& output);

 private:
  void filter(std::vector<std::complex<float>>& output);

  std::size_t factor_;
  /// By phase, then by time.
  std::vector<std::complex<float>> taps_;
  /// The input dealt out to a row for each phase, so that neighbouring outputs read neighbouring samples.
  std::vector<std::complex<float>> rows_;
  /// Where the next input goes.
  std::size_t column_;
  std::size_t phase_ = 0;
};

}  // namespace perigee::dsp
