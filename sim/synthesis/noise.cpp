#include "sim/synthesis/noise.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/noise.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/synthesis/phasor-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<float, max_lanes> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
constexpr hn::RebindToSigned<decltype(d)> di;
using Floats = hn::Vec<decltype(d)>;
using Words = hn::Vec<decltype(du)>;

struct Xoshiro {
  Words s0, s1, s2, s3;

  HWY_INLINE Words next() {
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
};

/// Of a positive number, to 1e-5 and without a division.
HWY_INLINE Floats logarithm(Floats x) {
  // Chebyshev's interpolant of ln(1 + f) / f, for 1 + f within a factor of sqrt(2) of one.
  constexpr std::array terms{-0.1402162F, 0.2196571F, -0.2543336F, 0.3326591F, -0.4998948F, 1.0000037F};
  const auto bits = hn::BitCast(di, x);
  const auto exponent =
      hn::ShiftRight<23>(hn::Sub(bits, hn::BitCast(di, hn::Set(d, 1 / std::numbers::sqrt2_v<float>))));
  const Floats f = hn::Sub(hn::BitCast(d, hn::Sub(bits, hn::ShiftLeft<23>(exponent))), hn::Set(d, 1));
  return hn::MulAdd(hn::ConvertTo(d, exponent), hn::Set(d, std::numbers::ln2_v<float>),
                    hn::Mul(f, polynomial(f, terms)));
}

void fill_lanes(const std::uint32_t* state, Tile& tile, float sigma) {
  // There are `max_lanes` generators on every processor, so a seed gives the same noise everywhere but for rounding.
  for (std::size_t lane = 0; lane < max_lanes; lane += hn::Lanes(d)) {
    const auto words = [&](std::size_t row) HWY_ATTR { return hn::LoadU(du, state + row * max_lanes + lane); };
    Xoshiro random{words(0), words(1), words(2), words(3)};
    // Two short loops keep the processor busier than one with so long a chain of results.
    for (std::size_t n = lane; n < Tile::size; n += max_lanes) {
      const auto count = hn::ConvertTo(d, hn::BitCast(di, hn::ShiftRight<1>(random.next())));
      const auto uniform = hn::MulAdd(count, hn::Set(d, 0x1p-31F), hn::Set(d, 0x1p-32F));  // in (0, 1]
      hn::Store(hn::Sqrt(hn::Mul(logarithm(uniform), hn::Set(d, -2 * sigma * sigma))), d, &tile.i[n]);
    }
    for (std::size_t n = lane; n < Tile::size; n += max_lanes) {
      const auto [i, q] = polar(hn::Load(d, &tile.i[n]), random.next());
      hn::Store(i, d, &tile.i[n]);
      hn::Store(q, d, &tile.q[n]);
    }
  }
}

}  // namespace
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

void fill_with_noise(Tile& tile, std::uint64_t seed, std::uint64_t stream, float sigma) {
  std::uint64_t counter = next_seed(seed) ^ stream;
  counter = next_seed(counter);
  std::array<std::uint32_t, 4 * max_lanes> state;
  for (std::size_t i = 0; i < state.size(); i += 2) {
    const std::uint64_t bits = next_seed(counter);
    state[i] = static_cast<std::uint32_t>(bits);
    state[i + 1] = static_cast<std::uint32_t>(bits >> 32);
  }
  HWY_DYNAMIC_DISPATCH(fill_lanes)(state.data(), tile, sigma);
}

}  // namespace perigee::sim
#endif
