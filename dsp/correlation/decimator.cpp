#include "dsp/correlation/decimator.hpp"

#include <algorithm>

#include "core/constants.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/decimator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "dsp/complex-inl.hpp"

#ifndef PERIGEE_DECIMATOR_SIZES
#define PERIGEE_DECIMATOR_SIZES
namespace perigee::dsp {

constexpr std::size_t taps_per_phase = 12;
constexpr std::size_t batch_outputs = 256;
constexpr std::size_t row_length = batch_outputs + taps_per_phase;

}  // namespace perigee::dsp
#endif

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void filter_batch(const std::complex<float>* rows, std::span<const std::complex<float>> taps,
                  std::complex<float>* output) {
  const hn::ScalableTag<float> d;
  using Floats = hn::Vec<decltype(d)>;
  constexpr std::size_t vectors = 4;  // enough sums at once to hide the latency of each
  const Floats j = hn::OddEven(hn::Set(d, 1), hn::Zero(d));
  for (std::size_t first = 0; first < 2 * batch_outputs; first += vectors * hn::Lanes(d)) {
    std::array<Floats, vectors> by_real;
    std::array<Floats, vectors> by_imag;
    by_real.fill(hn::Zero(d));
    by_imag.fill(hn::Zero(d));
    for (std::size_t phase = 0; phase * taps_per_phase < taps.size(); ++phase) {
      const float* row = reinterpret_cast<const float*>(rows + phase * row_length) + first;
      for (const std::complex<float> tap : taps.subspan(phase * taps_per_phase, taps_per_phase)) {
#pragma GCC unroll 4
        for (std::size_t v = 0; v < vectors; ++v) {
          const Floats x = hn::LoadU(d, row + v * hn::Lanes(d));
          by_real[v] = hn::MulAdd(x, hn::Set(d, tap.real()), by_real[v]);
          by_imag[v] = hn::MulAdd(x, hn::Set(d, tap.imag()), by_imag[v]);
        }
        row += 2;
      }
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < vectors; ++v) {
      hn::StoreU(hn::Add(by_real[v], complex_product(by_imag[v], j)), d,
                 reinterpret_cast<float*>(output) + first + v * hn::Lanes(d));
    }
  }
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(filter_batch);

// A sinc under a Hann window. What it lets alias into the flat part is 40 dB down.
Decimator::Decimator(int factor, double carrier_cycles_per_sample)
    : factor_(factor), taps_(factor_ * taps_per_phase), rows_(factor_ * row_length), column_(taps_per_phase / 2) {
  const auto half_length = static_cast<int>(taps_.size() / 2);
  for (std::size_t i = 0; i < taps_.size(); ++i) {
    const int lag = static_cast<int>(i) - half_length;
    const double x = pi * lag / factor;
    const double weight = (lag == 0 ? 1 : std::sin(x) / x) * std::pow(std::cos(x / taps_per_phase), 2) / factor;
    taps_[i % factor_ * taps_per_phase + i / factor_] =
        weight * std::polar(1.0, -two_pi * carrier_cycles_per_sample * lag);
  }
}

void Decimator::process(std::span<const std::complex<float>> input, std::vector<std::complex<float>>& output) {
  while (!input.empty()) {
    const std::size_t columns = phase_ == 0 ? std::min(input.size() / factor_, row_length - column_) : 0;
    for (std::size_t phase = 0; phase < factor_; ++phase) {
      std::complex<float>* row = &rows_[phase * row_length + column_];
      for (std::size_t column = 0; column < columns; ++column) row[column] = input[column * factor_ + phase];
    }
    column_ += columns;
    input = input.subspan(columns * factor_);
    if (columns == 0) {
      rows_[phase_ * row_length + column_] = input.front();
      input = input.subspan(1);
      phase_ = (phase_ + 1) % factor_;
      column_ += phase_ == 0;
    }
    if (column_ == row_length) filter(output);
  }
}

void Decimator::filter(std::vector<std::complex<float>>& output) {
  output.resize(output.size() + batch_outputs);
  HWY_DYNAMIC_DISPATCH(filter_batch)(rows_.data(), taps_, &output[output.size() - batch_outputs]);
  for (auto row = rows_.begin(); row != rows_.end(); row += row_length)
    std::copy_n(row + batch_outputs, taps_per_phase, row);
  column_ = taps_per_phase;
}

}  // namespace perigee::dsp
#endif
