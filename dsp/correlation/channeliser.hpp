#pragma once

#include <span>
#include <vector>

#include "dsp/fft.hpp"

namespace perigee::dsp {

// Filtering and decimation by overlap-save. The wide stream is transformed once, and each band that is cut from it
// costs only as much as its own rate. GLONASS alone needs fourteen.

/// Of a stretch of a stream, with some of its neighbours on either side.
struct Spectrum {
  FftBuffer bins;
  /// Of the stretch itself.
  std::size_t samples = 0;
};

class Channeliser {
 public:
  Channeliser();

  /// The spectra that these samples complete, which last until the next call.
  [[nodiscard]] std::span<const Spectrum> process(std::span<const std::complex<float>> samples, bool last);

 private:
  std::vector<std::complex<float>> waiting_;
  FftBuffer window_;
  std::vector<Spectrum> spectra_;
};

/// Keeps the band around a carrier and one sample in `factor`. Output k stands for the instant of input k x factor, so
/// the filter delays nothing. The carrier is not moved, only aliased.
class Decimator {
 public:
  /// Factors are powers of two up to this.
  static constexpr int max_factor = 16;
  /// Of the output rate: the part of the band that passes unchanged.
  static constexpr double flat_share = 0.85;

  Decimator(int factor, double carrier_cycles_per_sample);

  /// Appends to `output`.
  void process(const Spectrum& spectrum, std::vector<std::complex<float>>& output);

 private:
  std::size_t factor_;
  std::size_t first_bin_;
  std::vector<float> gains_;
  FftBuffer bins_;
  FftBuffer samples_;
};

}  // namespace perigee::dsp
