#include "dsp/fft.hpp"

#include <fftw3.h>

#include <map>
#include <mutex>
#include <new>

namespace perigee::dsp {
namespace {

fftwf_complex* as_fftw(FftBuffer& buffer) { return reinterpret_cast<fftwf_complex*>(buffer.data()); }

// Plans are estimated, not measured: a measured plan, and so the rounding of results, would depend on the load.
fftwf_plan plan_for(FftBuffer& input, FftBuffer& output, int sign) {
  using Plan = std::unique_ptr<fftwf_plan_s, decltype([](fftwf_plan plan) { fftwf_destroy_plan(plan); })>;
  static std::mutex mutex;
  static std::map<std::pair<std::size_t, int>, Plan> plans;
  const std::lock_guard lock(mutex);
  Plan& plan = plans[{input.size(), sign}];
  if (!plan) {
    plan.reset(fftwf_plan_dft_1d(static_cast<int>(input.size()), as_fftw(input), as_fftw(output), sign,
                                 FFTW_ESTIMATE | FFTW_DESTROY_INPUT));
  }
  return plan.get();
}

void transform(FftBuffer& input, FftBuffer& output, int sign) {
  fftwf_execute_dft(plan_for(input, output, sign), as_fftw(input), as_fftw(output));
}

}  // namespace

FftBuffer::FftBuffer(std::size_t size)
    : size_(size), values_(reinterpret_cast<std::complex<float>*>(fftwf_alloc_complex(size)), fftwf_free) {
  if (!values_) throw std::bad_alloc();
  std::uninitialized_value_construct_n(data(), size);
}

void forward_fft(FftBuffer& input, FftBuffer& output) { transform(input, output, FFTW_FORWARD); }
void inverse_fft(FftBuffer& input, FftBuffer& output) { transform(input, output, FFTW_BACKWARD); }

}  // namespace perigee::dsp
