#include "dsp/correlation/kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<std::int8_t> d8;
constexpr hn::ScalableTag<std::int16_t> d16;
constexpr hn::ScalableTag<std::int32_t> d32;
using Bytes = hn::Vec<decltype(d8)>;
using Words = hn::Vec<decltype(d16)>;
using Sums = hn::Vec<decltype(d32)>;

constexpr double carrier_amplitude = 4096;

/// A whole turn is 2^32.
std::uint32_t to_fixed_point(double cycles) {
  return static_cast<std::uint32_t>(static_cast<std::int64_t>(cycles * 0x1p32));
}

HWY_INLINE Words broadcast_phase(std::uint32_t phase) {
  return hn::Set(d16, static_cast<std::int16_t>((phase + 0x8000) >> 16));
}

/// `carrier_amplitude` times the sine of a phase whose whole turn is 2^16. A parabola y, corrected to
/// y (0.776 + 0.224 |y|), is right to a thousandth.
HWY_INLINE Words sine(Words phase) {
  const Words parabola = hn::MulFixedPoint15(phase, hn::Sub(hn::Set(d16, 32767), hn::Abs(phase)));
  const Words weight = hn::Add(hn::Set(d16, 12714), hn::MulFixedPoint15(hn::Abs(parabola), hn::Set(d16, 14680)));
  return hn::MulFixedPoint15(parabola, weight);
}

HWY_INLINE Sums dot(Words a, Words b) {
  Sums other_half = hn::Zero(d32);
  const Sums half = hn::ReorderWidenMulAccumulate(d32, a, b, hn::Zero(d32), other_half);
  return hn::Add(half, other_half);
}

/// The carrier at the even or at the odd columns of a vector, and zero beyond the first `count` of them.
struct Carrier {
  HWY_INLINE Carrier(Words phase, int count) {
    const auto used = hn::FirstN(d16, std::min<std::size_t>(count, hn::Lanes(d16)));
    cos = hn::IfThenElseZero(used, sine(hn::Add(phase, hn::Set(d16, 0x4000))));
    sin = hn::IfThenElseZero(used, sine(phase));
  }

  HWY_INLINE void wipe_off(Words i, Words q, Sums& real, Sums& imag) const {
    real = hn::Add(real, hn::Add(dot(i, cos), dot(q, sin)));
    imag = hn::Add(imag, hn::Sub(dot(q, cos), dot(i, sin)));
  }

  Words cos;
  Words sin;
};

HWY_INLINE Words odd_bytes(Bytes bytes) { return hn::ShiftRight<8>(hn::BitCast(d16, bytes)); }
HWY_INLINE Words even_bytes(Bytes bytes) { return hn::ShiftRight<8>(hn::ShiftLeft<8>(hn::BitCast(d16, bytes))); }

template <int Sequences>
KernelSums correlate_columns(const KernelJob& job) {
  const std::uint32_t step = to_fixed_point(job.cycles_per_column);
  std::uint32_t phase = to_fixed_point(job.phase_cycles);
  std::array<std::int16_t, hn::MaxLanes(d16)> lane_phases;
  for (std::uint32_t lane = 0; lane < lane_phases.size(); ++lane) {
    lane_phases[lane] = static_cast<std::int16_t>((2 * lane * step + 0x8000) >> 16);
  }

  std::array<Sums, Sequences> real;
  std::array<Sums, Sequences> imag;
  real.fill(hn::Zero(d32));
  imag.fill(hn::Zero(d32));
  const auto lanes = static_cast<int>(hn::Lanes(d8));
  for (int column = 0; column < job.columns; column += lanes, phase += lanes * step) {
    // Half of each level is the stored byte plus a half, so the sums start with the halves.
    std::array<Bytes, Sequences> i_sum;
    std::array<Bytes, Sequences> q_sum;
#pragma GCC unroll 4
    for (int s = 0; s < Sequences; ++s) i_sum[s] = q_sum[s] = hn::Set(d8, static_cast<std::int8_t>(job.rows / 2));

    const std::int8_t* samples = job.samples + 2 * job.first_row * job.stride + column;
    for (int row = job.first_row; row < job.first_row + job.rows; ++row, samples += 2 * job.stride) {
      const Bytes i = hn::LoadU(d8, samples);
      const Bytes q = hn::LoadU(d8, samples + job.stride);
#pragma GCC unroll 4
      for (int s = 0; s < Sequences; ++s) {
        const Bytes mask = hn::LoadU(d8, job.masks[s] + column + job.row_offsets[s][row]);
        i_sum[s] = hn::Add(i_sum[s], hn::Xor(i, mask));
        q_sum[s] = hn::Add(q_sum[s], hn::Xor(q, mask));
      }
    }

    const Words lane_phase = hn::LoadU(d16, lane_phases.data());
    const Carrier even(hn::Add(lane_phase, broadcast_phase(phase)), (job.columns - column + 1) / 2);
    const Carrier odd(hn::Add(lane_phase, broadcast_phase(phase + step)), (job.columns - column) / 2);
#pragma GCC unroll 4
    for (int s = 0; s < Sequences; ++s) {
      even.wipe_off(even_bytes(i_sum[s]), even_bytes(q_sum[s]), real[s], imag[s]);
      odd.wipe_off(odd_bytes(i_sum[s]), odd_bytes(q_sum[s]), real[s], imag[s]);
    }
  }

  KernelSums sums;
  for (int s = 0; s < Sequences; ++s) {
    sums[s] =
        std::complex<double>(hn::GetLane(hn::SumOfLanes(d32, real[s])), hn::GetLane(hn::SumOfLanes(d32, imag[s])));
    sums[s] *= 2 / carrier_amplitude;
  }
  return sums;
}

}  // namespace

KernelSums correlate_job(const KernelJob& job) {
  switch (job.sequences) {
    case 1: return correlate_columns<1>(job);
    case 2: return correlate_columns<2>(job);
    case 3: return correlate_columns<3>(job);
    default: return correlate_columns<KernelJob::max_sequences>(job);
  }
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(correlate_job);

KernelSums run_kernel(const KernelJob& job) { return HWY_DYNAMIC_DISPATCH(correlate_job)(job); }

}  // namespace perigee::dsp
#endif
