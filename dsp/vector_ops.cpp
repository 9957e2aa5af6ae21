#include "dsp/vector_ops.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/vector_ops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "dsp/complex-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> d;

void multiply_lanes(const float* a, const float* b, float* product, std::size_t count) {
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    hn::StoreU(complex_product(hn::LoadU(d, a + i), hn::LoadU(d, b + i)), d, product + i);
  }
}

void add_power_lanes(const float* values, std::span<float> power) {
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= power.size(); i += hn::Lanes(d)) {
    const auto low = hn::LoadU(d, values + 2 * i);
    const auto high = hn::LoadU(d, values + 2 * i + hn::Lanes(d));
    const auto real = hn::ConcatEven(d, high, low);
    const auto imag = hn::ConcatOdd(d, high, low);
    hn::StoreU(hn::MulAdd(real, real, hn::MulAdd(imag, imag, hn::LoadU(d, &power[i]))), d, &power[i]);
  }
  for (; i < power.size(); ++i) power[i] += values[2 * i] * values[2 * i] + values[2 * i + 1] * values[2 * i + 1];
}

float largest_component_lanes(std::span<const float> values, std::complex<float> offset) {
  const auto centre = hn::OddEven(hn::Set(d, offset.imag()), hn::Set(d, offset.real()));
  auto most = centre;
  auto least = centre;
  for (std::size_t i = 0; i < values.size(); i += 2 * hn::Lanes(d)) {
    const auto low = hn::LoadU(d, &values[i]);
    const auto high = hn::LoadU(d, &values[i + hn::Lanes(d)]);
    most = hn::Max(most, hn::Max(low, high));
    least = hn::Min(least, hn::Min(low, high));
  }
  return hn::GetLane(hn::MaxOfLanes(d, hn::Max(hn::Sub(most, centre), hn::Sub(centre, least))));
}

Peak find_peak_lanes(std::span<const float> values) {
  auto sum = hn::Zero(d);
  auto largest = hn::Set(d, values.front());
  for (std::size_t i = 0; i < values.size(); i += 2 * hn::Lanes(d)) {
    const auto low = hn::LoadU(d, &values[i]);
    const auto high = hn::LoadU(d, &values[i + hn::Lanes(d)]);
    sum = hn::Add(sum, hn::Add(low, high));
    largest = hn::Max(largest, hn::Max(low, high));
  }
  largest = hn::MaxOfLanes(d, largest);
  std::size_t i = 0;
  while (hn::AllTrue(d, hn::Lt(hn::LoadU(d, &values[i]), largest))) i += hn::Lanes(d);
  while (values[i] < hn::GetLane(largest)) ++i;
  return {i, values[i], hn::GetLane(hn::SumOfLanes(d, sum)) / static_cast<float>(values.size())};
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(multiply_lanes);
HWY_EXPORT(add_power_lanes);
HWY_EXPORT(largest_component_lanes);
HWY_EXPORT(find_peak_lanes);

void multiply(const std::complex<float>* a, const std::complex<float>* b, std::span<std::complex<float>> product) {
  const auto lanes = HWY_DYNAMIC_DISPATCH(multiply_lanes);
  lanes(reinterpret_cast<const float*>(a), reinterpret_cast<const float*>(b), reinterpret_cast<float*>(product.data()),
        2 * product.size());
}

void add_power(const std::complex<float>* values, std::span<float> power) {
  HWY_DYNAMIC_DISPATCH(add_power_lanes)(reinterpret_cast<const float*>(values), power);
}

float largest_component(std::span<const std::complex<float>> values, std::complex<float> offset) {
  const std::span components(reinterpret_cast<const float*>(values.data()), 2 * values.size());
  return HWY_DYNAMIC_DISPATCH(largest_component_lanes)(components, offset);
}

Peak find_peak(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(find_peak_lanes)(values); }

}  // namespace perigee::dsp
#endif
