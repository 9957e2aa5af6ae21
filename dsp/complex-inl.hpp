// Highway compiles this once for each target, so its guard toggles.
#if defined(PERIGEE_COMPLEX_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PERIGEE_COMPLEX_INL
#undef PERIGEE_COMPLEX_INL
#else
#define PERIGEE_COMPLEX_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {

/// Of vectors whose lanes alternate between real and imaginary parts.
template <class Vector>
HWY_INLINE Vector complex_product(Vector a, Vector b) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::DFromV<Vector> d;
  const auto crossed = hn::Mul(hn::Reverse2(d, a), hn::DupOdd(b));
  return hn::MulAdd(a, hn::DupEven(b), hn::Xor(crossed, hn::OddEven(hn::Zero(d), hn::SignBit(d))));
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
