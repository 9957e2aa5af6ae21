// Highway compiles this once for each target, so its guard toggles.
#if defined(PERIGEE_PHASOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PERIGEE_PHASOR_INL
#undef PERIGEE_PHASOR_INL
#else
#define PERIGEE_PHASOR_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Floats>
struct Phasors {
  Floats i;
  Floats q;
};

template <class Floats>
HWY_INLINE Phasors<Floats> product(const Phasors<Floats>& a, const Phasors<Floats>& b) {
  return {hn::NegMulAdd(a.q, b.q, hn::Mul(a.i, b.i)), hn::MulAdd(a.q, b.i, hn::Mul(a.i, b.q))};
}

/// The highest power comes first.
template <class Floats, std::size_t count>
HWY_INLINE Floats polynomial(Floats x, const std::array<float, count>& terms) {
  const hn::DFromV<Floats> d;
  Floats sum = hn::Set(d, terms[0]);
#pragma GCC unroll 8
  for (std::size_t i = 1; i < count; ++i) sum = hn::MulAdd(sum, x, hn::Set(d, terms[i]));
  return sum;
}

/// `turns` wrap at 32 bits. Good to 5e-7.
template <class Floats, class Words>
HWY_INLINE Phasors<Floats> polar(Floats radius, Words turns) {
  constexpr std::array cosine_terms{-1.0F / 3628800, 1.0F / 40320, -1.0F / 720, 1.0F / 24, -1.0F / 2, 1.0F};
  constexpr std::array sine_terms{-1.0F / 39916800, 1.0F / 362880, -1.0F / 5040, 1.0F / 120, -1.0F / 6, 1.0F};
  const hn::DFromV<Floats> d;
  const hn::RebindToSigned<decltype(d)> di;
  // Doubling drops half turns, which leaves Taylor's series a quarter turn each way. The top bit tells if one went.
  const Words doubled = hn::Add(turns, turns);
  const Floats signed_radius = hn::Xor(radius, hn::And(hn::BitCast(d, hn::Xor(turns, doubled)), hn::SignBit(d)));
  const Floats angle =
      hn::Mul(hn::ConvertTo(d, hn::BitCast(di, doubled)), hn::Set(d, std::numbers::pi_v<float> * 0x1p-32F));
  const Floats square = hn::Mul(angle, angle);
  return {hn::Mul(signed_radius, polynomial(square, cosine_terms)),
          hn::Mul(hn::Mul(signed_radius, angle), polynomial(square, sine_terms))};
}

}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
