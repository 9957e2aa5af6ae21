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

/// The signs of one sequence around each column.
struct Windows {
  /// Of a sign, at the start of the window: in 256ths, less 128.
  std::array<std::int8_t, KernelJob::max_columns> fractions;
  /// Eight to a byte.
  std::array<std::array<std::int8_t, KernelJob::max_columns>, KernelJob::max_window / 8> signs;
};

// The columns of a vector span fewer words than it has lanes, so a load and a permutation do the work of a gather.
void look_up(const KernelJob::Sequence sequence, int columns, Windows& windows) {
  constexpr hn::ScalableTag<std::uint32_t> d;
  constexpr hn::Rebind<std::uint8_t, decltype(d)> narrow;
  constexpr int fraction_bits = 22;
  constexpr std::uint32_t golden_turn = 0x9E3779B9;
  const auto lanes = static_cast<std::uint32_t>(hn::Lanes(d));
  const auto store = [&](auto values, std::int8_t* bytes) HWY_ATTR {
    hn::StoreU(hn::TruncateTo(narrow, values), narrow, reinterpret_cast<std::uint8_t*>(bytes));
  };
  const auto in_lanes = [](std::uint64_t signs) { return static_cast<std::uint32_t>(signs >> (32 - fraction_bits)); };

  const auto lane_places = hn::Mul(hn::Iota(d, 0), hn::Set(d, in_lanes(sequence.step)));
  const auto spread = hn::Set(d, sequence.spread >> 20);
  auto jitter = hn::Mul(hn::Iota(d, static_cast<std::uint32_t>(sequence.start >> 32)), hn::Set(d, golden_turn));
  std::uint64_t place = sequence.start;
  for (int column = 0; column < columns; column += static_cast<int>(lanes), place += lanes * sequence.step) {
    auto places = hn::Add(lane_places, hn::Set(d, in_lanes(place % (1ULL << 37))));
    if (sequence.spread != 0) {
      places = hn::Add(places, hn::Mul(hn::ShiftRight<fraction_bits>(jitter), spread));
      jitter = hn::Add(jitter, hn::Set(d, lanes * golden_turn));
    }
    const auto word = hn::IndicesFromVec(d, hn::ShiftRight<fraction_bits + 5>(places));
    const auto bit = hn::And(hn::ShiftRight<fraction_bits>(places), hn::Set(d, 31));
    const std::uint32_t* words = sequence.words + (place >> 37);
    const auto low = hn::TableLookupLanes(hn::LoadU(d, words), word);
    const auto high = hn::TableLookupLanes(hn::LoadU(d, words + 1), word);
    const auto signs = hn::Or(hn::Shr(low, bit), hn::Shl(hn::Add(high, high), hn::Xor(bit, hn::Set(d, 31))));

    store(hn::Xor(hn::ShiftRight<fraction_bits - 8>(places), hn::Set(d, 0x80)), &windows.fractions[column]);
    store(signs, &windows.signs[0][column]);
    if (sequence.window > 8) store(hn::ShiftRight<8>(signs), &windows.signs[1][column]);
    if (sequence.window > 16) store(hn::ShiftRight<16>(signs), &windows.signs[2][column]);
  }
}

/// For a vector of columns, each sign of each sequence's window: 0 for +1, and all ones for -1.
using Masks = std::array<Bytes, KernelJob::max_taps * KernelJob::max_window>;

HWY_INLINE void spread_out(const Windows& windows, int window, int column, Bytes* masks) {
  for (int first = 0; first < window; first += 8) {
    const Bytes signs = hn::LoadU(d8, &windows.signs[first / 8][column]);
    Bytes bit = hn::Set(d8, 1);
    for (int sign = first; sign < std::min(first + 8, window); ++sign, bit = hn::Add(bit, bit))
      masks[sign] = hn::VecFromMask(d8, hn::TestBit(signs, bit));
  }
}

/// A sample has this mask's sign, or the next one's if its column's fraction is above the threshold.
struct Choice {
  const Bytes* masks;
  /// In each of its bytes.
  std::int32_t threshold;
};

template <int Taps>
using Choices = std::array<std::array<Choice, Taps>, Baseband::rows>;

template <int Taps>
Choices<Taps> choices_of(const KernelJob& job, const Masks& masks) {
  Choices<Taps> choices;
  for (int tap = 0; tap < Taps; ++tap) {
    for (int row = 0; row < Baseband::rows; ++row) {
      const int place = job.taps[tap].places[row];
      choices[row][tap] = {&masks[job.taps[tap].sequence * KernelJob::max_window + (place >> 8)],
                           static_cast<std::int32_t>(((127U - place) & 0xFF) * 0x01010101)};
    }
  }
  return choices;
}

template <int Taps>
KernelSums correlate_columns(const KernelJob& job) {
  std::array<Windows, Taps> windows;
  for (int s = 0; s < job.sequence_count; ++s) look_up(job.sequences[s], job.columns, windows[s]);
  Masks masks;
  const Choices<Taps> choices = choices_of<Taps>(job, masks);

  const std::uint32_t row_step = to_fixed_point(job.cycles_per_sample);
  const std::uint32_t step = to_fixed_point(job.cycles_per_sample * Baseband::rows);
  std::uint32_t phase = to_fixed_point(job.phase_cycles + job.cycles_per_sample * (job.rows_per_sum - 1) / 2);
  std::array<std::int16_t, hn::MaxLanes(d16)> lane_phases;
  for (std::uint32_t lane = 0; lane < lane_phases.size(); ++lane) {
    lane_phases[lane] = static_cast<std::int16_t>((2 * lane * step + 0x8000) >> 16);
  }

  std::array<Sums, Taps> real;
  std::array<Sums, Taps> imag;
  real.fill(hn::Zero(d32));
  imag.fill(hn::Zero(d32));
  const auto lanes = static_cast<int>(hn::Lanes(d8));
  for (int column = 0; column < job.columns; column += lanes, phase += lanes * step) {
    for (int s = 0; s < job.sequence_count; ++s)
      spread_out(windows[s], job.sequences[s].window, column, &masks[s * KernelJob::max_window]);
    std::array<Bytes, Taps> fractions;
#pragma GCC unroll 4
    for (int t = 0; t < Taps; ++t) fractions[t] = hn::LoadU(d8, &windows[job.taps[t].sequence].fractions[column]);

    const std::int8_t* samples = job.samples + column;
    for (int first_row = 0; first_row < Baseband::rows; first_row += job.rows_per_sum) {
      // Half of each level is the stored byte plus a half, so the sums start with the halves.
      std::array<Bytes, Taps> i_sum;
      std::array<Bytes, Taps> q_sum;
#pragma GCC unroll 4
      for (int t = 0; t < Taps; ++t) i_sum[t] = q_sum[t] = hn::Set(d8, static_cast<std::int8_t>(job.rows_per_sum / 2));

      for (int row = first_row; row < first_row + job.rows_per_sum; ++row, samples += 2 * job.stride) {
        const Bytes i = hn::LoadU(d8, samples);
        const Bytes q = hn::LoadU(d8, samples + job.stride);
        __builtin_prefetch(samples + 2 * lanes);  // there are more rows than the processor would follow
        __builtin_prefetch(samples + job.stride + 2 * lanes);
#pragma GCC unroll 4
        for (int t = 0; t < Taps; ++t) {
          const auto [either, threshold] = choices[row][t];
          const Bytes mask =
              hn::IfThenElse(hn::Gt(fractions[t], hn::BitCast(d8, hn::Set(d32, threshold))), either[1], either[0]);
          i_sum[t] = hn::Add(i_sum[t], hn::Xor(i, mask));
          q_sum[t] = hn::Add(q_sum[t], hn::Xor(q, mask));
        }
      }

      const Words lane_phase = hn::LoadU(d16, lane_phases.data());
      const std::uint32_t first_phase = phase + first_row * row_step;
      const Carrier even(hn::Add(lane_phase, broadcast_phase(first_phase)), (job.columns - column + 1) / 2);
      const Carrier odd(hn::Add(lane_phase, broadcast_phase(first_phase + step)), (job.columns - column) / 2);
#pragma GCC unroll 4
      for (int t = 0; t < Taps; ++t) {
        even.wipe_off(even_bytes(i_sum[t]), even_bytes(q_sum[t]), real[t], imag[t]);
        odd.wipe_off(odd_bytes(i_sum[t]), odd_bytes(q_sum[t]), real[t], imag[t]);
      }
    }
  }

  KernelSums sums;
  for (int t = 0; t < Taps; ++t) {
    sums[t] =
        std::complex<double>(hn::GetLane(hn::SumOfLanes(d32, real[t])), hn::GetLane(hn::SumOfLanes(d32, imag[t])));
    sums[t] *= 2 / carrier_amplitude;
  }
  return sums;
}

}  // namespace

KernelSums correlate_job(const KernelJob& job) {
  switch (job.tap_count) {
    case 1: return correlate_columns<1>(job);
    case 2: return correlate_columns<2>(job);
    case 3: return correlate_columns<3>(job);
    default: return correlate_columns<KernelJob::max_taps>(job);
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
