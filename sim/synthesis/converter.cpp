#include "sim/synthesis/converter.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/converter.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, max_lanes> d;

void amplify(const Tile& tile, float gain, float top_level, float* interleaved) {
  const auto scaled = [&](const float* values) HWY_ATTR {
    const auto value = hn::Mul(hn::Load(d, values), hn::Set(d, gain));
    if (top_level == 0) return value;
    const auto odd = hn::MulAdd(hn::Floor(hn::Mul(value, hn::Set(d, 0.5F))), hn::Set(d, 2), hn::Set(d, 1));
    return hn::Clamp(odd, hn::Set(d, -top_level), hn::Set(d, top_level));
  };
  for (std::size_t n = 0; n < Tile::size; n += hn::Lanes(d))
    hn::StoreInterleaved2(scaled(&tile.i[n]), scaled(&tile.q[n]), d, interleaved + 2 * n);
}

/// Returns the sum of their squares before.
float scale(std::span<float> values, float gain) {
  auto sum = hn::Zero(d);
  for (std::size_t n = 0; n < values.size(); n += hn::Lanes(d)) {
    const auto value = hn::Load(d, &values[n]);
    sum = hn::MulAdd(value, value, sum);
    hn::Store(hn::Mul(value, hn::Set(d, gain)), d, &values[n]);
  }
  return hn::GetLane(hn::SumOfLanes(d, sum));
}

}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::sim {
namespace {

/// The mean square error of a uniform quantiser with `count` levels on Gaussian input of unit variance.
double distortion(double step, double count) {
  const auto density = [](double x) { return std::exp(-x * x / 2) / std::sqrt(two_pi); };
  const auto tail = [](double x) { return std::erfc(x / std::sqrt(2.0)) / 2; };
  // The squared error about `level` of all the input above `edge`.
  const auto above = [&](double edge, double level) {
    return (1 + level * level) * tail(edge) + (edge - 2 * level) * density(edge);
  };
  const double top = (count - 1) / 2 * step;
  if (count > 256) return step * step / 12 + 2 * above(top, top);
  double sum = above(top - step / 2, top);
  for (int i = 0; i < count / 2 - 1; ++i)
    sum += above(i * step, (i + 0.5) * step) - above((i + 1) * step, (i + 0.5) * step);
  return 2 * sum;
}

/// In standard deviations: 0.996 for two bits and 0.335 for four.
double best_step(int bits) {
  const double count = std::ldexp(1.0, bits);
  double low = 1 / count;
  double high = 20 / count;
  for (int pass = 0; pass < 30; ++pass) {  // ternary search
    const double third = (high - low) / 3;
    if (distortion(low + third, count) < distortion(high - third, count)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return low;
}

}  // namespace

HWY_EXPORT(amplify);
HWY_EXPORT(scale);

Converter::Converter(const SampleSettings& band, double variance)
    : band_(&band), packer_(band.format), expected_variance_(variance), measured_variance_(variance) {
  const int bits = band.bits.value_or(band.format.bits);
  double wanted_sigma = band.agc_time_s ? 1 : std::sqrt(variance);
  if (bits < band.format.bits) {
    top_level_ = std::ldexp(1.0F, bits) - 1;
    wanted_sigma = 2 / best_step(bits);
  } else if (band.format.encoding != dsp::Encoding::fp) {
    wanted_sigma = dsp::levels_of(band.format.encoding, bits).step / best_step(bits);
  }
  gain_ = static_cast<float>(wanted_sigma / std::sqrt(variance));
}

void Converter::level(Tile& tile) {
  constexpr std::size_t piece = 256;
  constexpr double most_gain = 1e3;
  const double weight = -std::expm1(-(piece / band_->rate_hz) / band_->agc_time_s.value_or(INFINITY));
  for (std::size_t n = 0; n < Tile::size; n += piece) {
    const auto gain = static_cast<float>(std::min(std::sqrt(expected_variance_ / measured_variance_), most_gain));
    double energy = HWY_DYNAMIC_DISPATCH(scale)({&tile.i[n], piece}, gain);
    if (!band_->format.is_real) energy = (energy + HWY_DYNAMIC_DISPATCH(scale)({&tile.q[n], piece}, gain)) / 2;
    measured_variance_ += weight * (energy / piece - measured_variance_);
  }
}

void Converter::convert(const Tile& tile, std::span<std::uint8_t> bytes) const {
  // An array of complex numbers would be zeroed first.
  alignas(64) std::array<float, 2 * Tile::size> interleaved;
  HWY_DYNAMIC_DISPATCH(amplify)(tile, gain_, top_level_, interleaved.data());
  const auto* samples = reinterpret_cast<const std::complex<float>*>(interleaved.data());
  packer_.pack({samples, 8 * bytes.size() / band_->format.sample_bits()}, bytes);
}

}  // namespace perigee::sim
#endif
