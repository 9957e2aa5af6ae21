#include "dsp/correlation/conditioner.hpp"

#include <algorithm>
#include <random>

#include "core/constants.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/conditioner.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "dsp/complex-inl.hpp"

#ifndef PERIGEE_CONDITIONER_TYPES
#define PERIGEE_CONDITIONER_TYPES
namespace perigee::dsp {

struct Quantisation {
  std::span<const std::complex<float>> samples;
  std::complex<float> offset;
  float gain;
  const std::complex<float>* mixer;
  std::complex<float> mixer_start;
  const float* dither;
  std::int8_t* pairs;
};

/// Of the samples after offset and gain.
struct Moments {
  std::complex<double> mean;
  double power;
};

}  // namespace perigee::dsp
#endif

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> d;
using Floats = hn::Vec<decltype(d)>;

/// The nearest integers from -8 to 7, in order.
HWY_INLINE void store_levels(const std::array<Floats, 4>& x, std::int8_t* levels) {
#if HWY_TARGET <= HWY_AVX3
  const auto words = [&](int i) HWY_ATTR {
    return _mm512_packs_epi32(_mm512_cvtps_epi32(x[i].raw), _mm512_cvtps_epi32(x[i + 1].raw));
  };
  const hn::ScalableTag<std::int8_t> bytes;
  const hn::Vec<decltype(bytes)> packed{_mm512_packs_epi16(words(0), words(2))};
  const hn::ScalableTag<std::int32_t> quads;
  alignas(64) static constexpr std::array order{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  const auto clamped = hn::BitCast(quads, hn::Clamp(packed, hn::Set(bytes, -8), hn::Set(bytes, 7)));
  hn::StoreU(hn::BitCast(bytes, hn::TableLookupLanes(clamped, hn::SetTableIndices(quads, order.data()))), bytes,
             levels);
#elif HWY_TARGET == HWY_AVX2
  const auto words = [&](int i) HWY_ATTR {
    return _mm256_packs_epi32(_mm256_cvtps_epi32(x[i].raw), _mm256_cvtps_epi32(x[i + 1].raw));
  };
  const __m256i packed = _mm256_packs_epi16(words(0), words(2));
  const hn::ScalableTag<std::int8_t> bytes;
  const hn::Vec<decltype(bytes)> ordered{
      _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))};
  hn::StoreU(hn::Clamp(ordered, hn::Set(bytes, -8), hn::Set(bytes, 7)), bytes, levels);
#else
  const hn::RebindToUnsigned<decltype(d)> as_bits;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < x.size(); ++i) {
    // Adding 1.5 x 2^23 leaves the nearest integer in the low bits.
    const auto rounded = hn::Add(hn::Clamp(x[i], hn::Set(d, -8), hn::Set(d, 7)), hn::Set(d, 0x1.8p23F));
    hn::StoreU(hn::TruncateTo(bytes, hn::BitCast(as_bits, rounded)), bytes,
               reinterpret_cast<std::uint8_t*>(levels) + i * hn::Lanes(d));
  }
#endif
}

template <bool Mixing>
HWY_INLINE Moments quantise_vectors(const Quantisation& job) {
  constexpr std::size_t lanes = hn::MaxLanes(d);
  const auto offset = hn::OddEven(hn::Set(d, job.offset.imag()), hn::Set(d, job.offset.real()));
  const auto start = hn::OddEven(hn::Set(d, job.mixer_start.imag()), hn::Set(d, job.mixer_start.real()));
  const auto gain = hn::Set(d, job.gain);
  const auto* samples = reinterpret_cast<const float*>(job.samples.data());
  const auto* mixer = reinterpret_cast<const float*>(job.mixer);
  const float* dither = job.dither;
  std::int8_t* pairs = job.pairs;

  auto sum = hn::Zero(d);
  std::array squares{hn::Zero(d), hn::Zero(d)};
  const auto convert_two = [&](std::size_t first) HWY_ATTR {
    std::array<Floats, 2> x;
#pragma GCC unroll 2
    for (std::size_t k = 0; k < 2; ++k) {
      x[k] = hn::Mul(hn::Sub(hn::LoadU(d, samples + first + k * lanes), offset), gain);
      squares[k] = hn::MulAdd(x[k], x[k], squares[k]);
    }
    sum = hn::Add(sum, hn::Add(x[0], x[1]));
#pragma GCC unroll 2
    for (std::size_t k = 0; k < 2; ++k) {
      if (Mixing) x[k] = complex_product(complex_product(x[k], hn::LoadU(d, mixer + first + k * lanes)), start);
      x[k] = hn::Add(x[k], hn::LoadU(d, dither + first + k * lanes));
    }
    return x;
  };
  for (std::size_t i = 0, end = 2 * job.samples.size(); i < end; i += 4 * lanes) {
    const auto low = convert_two(i);
    // A short block may end half way through the widest four.
    const auto high = i + 2 * lanes < end ? convert_two(i + 2 * lanes) : low;
    store_levels({low[0], low[1], high[0], high[1]}, pairs + i);
  }
  const auto mean = [&](auto v) { return hn::GetLane(hn::SumOfLanes(d, v)) / static_cast<double>(job.samples.size()); };
  return {{mean(hn::OddEven(hn::Zero(d), sum)), mean(hn::OddEven(sum, hn::Zero(d)))},
          mean(hn::Add(squares[0], squares[1]))};
}

Moments quantise(const Quantisation& job) {
  return job.mixer != nullptr ? quantise_vectors<true>(job) : quantise_vectors<false>(job);
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {
namespace {

HWY_EXPORT(quantise);

/// Three steps RMS in I and in Q: the least loss for Gaussian noise on sixteen levels.
constexpr double target_power = 2 * 3.0 * 3.0;
constexpr double averaging_s = 0.05;
constexpr std::size_t dither_starts = 251;
/// From one start to the next: a cache line, so that no load straddles two.
constexpr std::size_t dither_stride = 16;

/// One step of dither, centred for the levels 2x + 1. Without it, input that has only a few levels of its own would
/// be rounded with a bias, and bring a DC offset back.
const float* dither_from(std::size_t start) {
  alignas(64) static const auto table = [] {
    std::minstd_rand random;
    std::array<float, 2 * Conditioner::block_samples + dither_starts * dither_stride> values;
    for (float& value : values) value = -static_cast<float>(random()) / static_cast<float>(std::minstd_rand::max());
    return values;
  }();
  return &table[start * dither_stride];
}

}  // namespace

Conditioner::Conditioner(double rate_hz, double carrier_hz)
    : cycles_per_sample_(-carrier_hz / rate_hz),
      max_blocks_averaged_(averaging_s * rate_hz / block_samples),
      pairs_(2 * block_samples) {
  if (carrier_hz == 0) return;
  for (std::size_t i = 0; i < block_samples; ++i) {
    mixer_.emplace_back(std::polar(1.0, two_pi * cycles_per_sample_ * static_cast<double>(i)));
  }
}

void Conditioner::process(std::span<const std::complex<float>> samples, Baseband& baseband) {
  samples = samples.first(samples.size() - samples.size() % Baseband::rows);
  for (std::size_t i = 0; i < samples.size(); i += block_samples) {
    process_block(samples.subspan(i, std::min(block_samples, samples.size() - i)), baseband);
  }
}

void Conditioner::process_block(std::span<const std::complex<float>> block, Baseband& baseband) {
  const auto run = [&] {
    return HWY_DYNAMIC_DISPATCH(quantise)({.samples = block,
                                           .offset = std::complex<float>(offset_),
                                           .gain = static_cast<float>(gain_),
                                           .mixer = mixer_.empty() ? nullptr : mixer_.data(),
                                           .mixer_start = std::complex<float>(std::polar(1.0, two_pi * mixer_cycles_)),
                                           .dither = dither_from(dither_start_),
                                           .pairs = pairs_.data()});
  };
  const Moments moments = run();
  const double excess = moments.power / target_power;
  if (excess > 0.5 && excess < 2) {
    blocks_averaged_ = std::min(blocks_averaged_ + 1, max_blocks_averaged_);
    offset_ += moments.mean / (gain_ * blocks_averaged_);
    gain_ /= std::sqrt(1 + (excess - 1) / blocks_averaged_);
  } else {
    level_afresh(block);
    run();
  }
  baseband.append(std::span(pairs_).first(2 * block.size()));
  mixer_cycles_ = std::remainder(mixer_cycles_ + cycles_per_sample_ * static_cast<double>(block.size()), 1.0);
  dither_start_ = (dither_start_ + 97) % dither_starts;
}

// In double precision, because the squares of tiny floats vanish.
void Conditioner::level_afresh(std::span<const std::complex<float>> block) {
  const auto count = static_cast<double>(block.size());
  std::complex<double> sum;
  for (const std::complex<double> sample : block) sum += sample;
  offset_ = sum / count;
  double energy = 0;
  for (const std::complex<double> sample : block) energy += std::norm(sample - offset_);
  gain_ = energy > 0 ? std::min(std::sqrt(target_power * count / energy), 1e38) : 0;
  blocks_averaged_ = 1;
}

}  // namespace perigee::dsp
#endif
