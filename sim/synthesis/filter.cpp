#include "sim/synthesis/filter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/constants.hpp"
#include "sim/synthesis/modulator.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/filter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Adds a tile's worth of the input's correlation with the taps.
void add_filtered(const float* input, std::span<const float> taps, float* output) {
  const hn::CappedTag<float, max_lanes> d;
  constexpr std::size_t lanes = hn::MaxLanes(d);
  for (std::size_t n = 0; n < Tile::size; n += 4 * lanes) {
    std::array<hn::Vec<decltype(d)>, 4> sums;
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) sums[k] = hn::Load(d, output + n + k * lanes);
    for (std::size_t t = 0; t < taps.size(); ++t) {
#pragma GCC unroll 4
      for (std::size_t k = 0; k < 4; ++k)
        sums[k] = hn::MulAdd(hn::LoadU(d, input + n + t + k * lanes), hn::Set(d, taps[t]), sums[k]);
    }
#pragma GCC unroll 4
    for (std::size_t k = 0; k < 4; ++k) hn::Store(sums[k], d, output + n + k * lanes);
  }
}

}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::sim {
namespace {

/// Bessel's modified function of order zero, which not every standard library has.
double bessel_i0(double x) {
  double sum = 1;
  double term = 1;
  for (int k = 1; k < 25; ++k) sum += term *= x * x / (4 * k * k);
  return sum;
}

}  // namespace

HWY_EXPORT(add_filtered);

// Kaiser's formulas give these for 62 dB and a transition of a fifth of the bandwidth.
Filter::Filter(double bandwidth, int factor)
    : factor_(factor),
      lead_(std::min(static_cast<int>(std::ceil(9.5 * factor / bandwidth)), static_cast<int>(Tile::size / 2 - 1))),
      branches_(factor) {
  constexpr double beta = 5.9;
  std::vector<double> taps(2 * lead_ + 1);
  for (int t = -lead_; t <= lead_; ++t) {
    const double x = pi * bandwidth / factor * t;
    taps[t + lead_] = (t == 0 ? 1 : std::sin(x) / x) * bessel_i0(beta * std::sqrt(1 - std::pow(1.0 * t / lead_, 2)));
  }
  const double sum = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (std::size_t t = 0; t < taps.size(); ++t) branches_[t % factor].push_back(static_cast<float>(taps[t] / sum));
}

double Filter::noise_gain() const {
  double sum = 0;
  for (const auto& taps : branches_) sum = std::inner_product(taps.begin(), taps.end(), taps.begin(), sum);
  return sum;
}

void Filter::apply(std::span<const Tile> input, Tile& output) const {
  output = {};
  std::array<float, 2 * Tile::size> branch;
  for (const auto part : {&Tile::i, &Tile::q}) {
    for (int phase = 0; phase < factor_; ++phase) {
      const std::vector<float>& taps = branches_[phase];
      for (std::size_t n = 0, at = phase; n < Tile::size + taps.size() - 1; ++n, at += factor_)
        branch[n] = (input[at / Tile::size].*part)[at % Tile::size];
      HWY_DYNAMIC_DISPATCH(add_filtered)(branch.data(), taps, (output.*part).data());
    }
  }
}

void shift_frequency(Tile& tile, Ramp cycles) {
  Tile carrier{};
  add_tone(cycles, 1, carrier);
  for (std::size_t n = 0; n < Tile::size; ++n) {
    const float i = tile.i[n] * carrier.i[n] - tile.q[n] * carrier.q[n];
    tile.q[n] = tile.i[n] * carrier.q[n] + tile.q[n] * carrier.i[n];
    tile.i[n] = i;
  }
}

}  // namespace perigee::sim
#endif
