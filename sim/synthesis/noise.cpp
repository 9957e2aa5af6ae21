#include "sim/synthesis/noise.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/noise.cpp"
#include <hwy/foreach_target.h>
// Highway asks for this order.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, max_lanes> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
constexpr hn::RebindToSigned<decltype(d)> di;
using Floats = hn::Vec<decltype(d)>;
using Words = hn::Vec<decltype(du)>;

HWY_INLINE Words next_words(Words& s0, Words& s1, Words& s2, Words& s3) {
  const Words result = hn::Add(hn::RotateRight<32 - 7>(hn::Add(s0, s3)), s0);
  const Words shifted = hn::ShiftLeft<9>(s1);
  s2 = hn::Xor(s2, s0);
  s3 = hn::Xor(s3, s1);
  s1 = hn::Xor(s1, s2);
  s0 = hn::Xor(s0, s3);
  s2 = hn::Xor(s2, shifted);
  s3 = hn::RotateRight<32 - 11>(s3);
  return result;
}

// Taylor's, highest power first, and good to 5e-7 within a quarter turn. They need no range reduction.
constexpr std::array cosine_terms{-1.0F / 3628800, 1.0F / 40320, -1.0F / 720, 1.0F / 24, -1.0F / 2, 1.0F};
constexpr std::array sine_terms{-1.0F / 39916800, 1.0F / 362880, -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1.0F};

HWY_INLINE Floats series(Floats x, const std::array<float, 6>& terms) {
  Floats sum = hn::Set(d, terms[0]);
#pragma GCC unroll 5
  for (std::size_t i = 1; i < terms.size(); ++i) sum = hn::MulAdd(sum, x, hn::Set(d, terms[i]));
  return sum;
}

void fill_lanes(NoiseGenerator::State& state, Tile& tile, float sigma) {
  // There are `max_lanes` generators on every processor, so a seed gives the same noise everywhere but for rounding.
  for (std::size_t lane = 0; lane < max_lanes; lane += hn::Lanes(d)) {
    Words s0 = hn::Load(du, &state[0][lane]);
    Words s1 = hn::Load(du, &state[1][lane]);
    Words s2 = hn::Load(du, &state[2][lane]);
    Words s3 = hn::Load(du, &state[3][lane]);
    for (std::size_t n = lane; n < Tile::size; n += max_lanes) {
      const auto count = hn::ConvertTo(d, hn::BitCast(di, hn::ShiftRight<1>(next_words(s0, s1, s2, s3))));
      const auto uniform = hn::MulAdd(count, hn::Set(d, 0x1p-31F), hn::Set(d, 0x1p-32F));  // in (0, 1]
      const auto radius = hn::Sqrt(hn::Mul(hn::Abs(hn::Log(d, uniform)), hn::Set(d, 2 * sigma * sigma)));
      // The angle covers half a turn, and the lowest bit, which is too small to affect it, picks the half.
      const Words bits = next_words(s0, s1, s2, s3);
      const auto angle =
          hn::Mul(hn::ConvertTo(d, hn::BitCast(di, bits)), hn::Set(d, std::numbers::pi_v<float> * 0x1p-32F));
      const auto signed_radius = hn::Xor(radius, hn::BitCast(d, hn::ShiftLeft<31>(bits)));
      const auto square = hn::Mul(angle, angle);
      hn::Store(hn::Mul(signed_radius, series(square, cosine_terms)), d, &tile.i[n]);
      hn::Store(hn::Mul(hn::Mul(signed_radius, angle), series(square, sine_terms)), d, &tile.q[n]);
    }
    hn::Store(s0, du, &state[0][lane]);
    hn::Store(s1, du, &state[1][lane]);
    hn::Store(s2, du, &state[2][lane]);
    hn::Store(s3, du, &state[3][lane]);
  }
}

}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::sim {
namespace {

/// SplitMix64.
std::uint64_t next_seed(std::uint64_t& counter) {
  std::uint64_t z = counter += 0x9e3779b97f4a7c15;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
  z = (z ^ z >> 27) * 0x94d049bb133111eb;
  return z ^ z >> 31;
}

}  // namespace

HWY_EXPORT(fill_lanes);

NoiseGenerator::NoiseGenerator(std::uint64_t seed, std::uint64_t stream) {
  std::uint64_t counter = next_seed(seed) ^ stream;
  counter = next_seed(counter);
  for (auto& words : state_) {
    for (std::uint32_t& word : words) word = static_cast<std::uint32_t>(next_seed(counter) >> 32);
  }
}

void NoiseGenerator::fill(Tile& tile, float sigma) { HWY_DYNAMIC_DISPATCH(fill_lanes)(state_, tile, sigma); }

}  // namespace perigee::sim
#endif
