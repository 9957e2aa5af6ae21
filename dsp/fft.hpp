#pragma once

#include <complex>
#include <memory>
#include <span>

namespace perigee::dsp {

/// Zeroed complex values, aligned as FFTW wants them.
class FftBuffer {
 public:
  explicit FftBuffer(std::size_t size);

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::complex<float>* data() { return values_.get(); }
  [[nodiscard]] const std::complex<float>* data() const { return values_.get(); }
  std::complex<float>& operator[](std::size_t i) { return data()[i]; }
  const std::complex<float>& operator[](std::size_t i) const { return data()[i]; }

 private:
  std::size_t size_;
  std::unique_ptr<std::complex<float>, void (*)(void*)> values_;
};

// Neither direction is scaled. Both may be called from any thread, and may spoil their input.
void forward_fft(FftBuffer& input, FftBuffer& output);
void inverse_fft(FftBuffer& input, FftBuffer& output);

}  // namespace perigee::dsp
