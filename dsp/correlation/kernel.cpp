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
using Mask = hn::Mask<decltype(d8)>;

constexpr int rows = Baseband::rows;
constexpr int line_bytes = Baseband::line_bytes;
constexpr int page_columns = Baseband::page_columns;
constexpr int lanes = hn::MaxLanes(d8);
/// So many vectors of columns go through a row together, and share what it costs to look the row up.
constexpr int group_vectors = 5;
constexpr int group_columns = group_vectors * lanes;
constexpr float carrier_amplitude = 4096;

// ---- What Highway lacks

/// Given intrinsics, GCC copies each sum twice, or reorders the sums until they spill.
HWY_INLINE Bytes subtract_where(Mask mask, Bytes sum, Bytes value) {
#if HWY_TARGET <= HWY_AVX3
  asm("vpsubb %2, %0, %0%{%1%}" : "+v"(sum.raw) : "Yk"(mask.raw), "vm"(value.raw));
#elif HWY_TARGET == HWY_AVX2
  asm("vpsubb %1, %0, %0" : "+x"(sum.raw) : "x"(hn::IfThenElseZero(mask, value).raw));
#else
  sum = hn::Sub(sum, hn::IfThenElseZero(mask, value));
#endif
  return sum;
}

/// The bits of `first` where the mask has ones, and elsewhere those of `second`.
template <class Vector>
HWY_INLINE Vector select_bits(Vector mask, Vector first, Vector second) {
#if HWY_TARGET <= HWY_AVX3
  return {_mm512_ternarylogic_epi32(first.raw, second.raw, mask.raw, 0xE4)};
#else
  return hn::Or(hn::And(mask, first), hn::AndNot(mask, second));
#endif
}

/// The sum of each two neighbours, after weights of 0 or 1.
HWY_INLINE Words add_pairs(Bytes weights, Bytes values) {
#if HWY_TARGET <= HWY_AVX3
  return {_mm512_maddubs_epi16(weights.raw, values.raw)};
#elif HWY_TARGET == HWY_AVX2
  return {_mm256_maddubs_epi16(weights.raw, values.raw)};
#else
  const Words pairs = hn::BitCast(d16, hn::And(values, hn::Neg(weights)));
  return hn::Add(hn::ShiftRight<8>(pairs), hn::ShiftRight<8>(hn::ShiftLeft<8>(pairs)));
#endif
}

HWY_INLINE Sums dot(Words a, Words b) {
  Sums other_half = hn::Zero(d32);
  const Sums half = hn::ReorderWidenMulAccumulate(d32, a, b, hn::Zero(d32), other_half);
  return hn::Add(half, other_half);
}

/// Down to two lanes.
template <class Tag>
HWY_INLINE auto add_halves(Tag /*d*/, hn::Vec<Tag> values) {
  if constexpr (hn::MaxLanes(Tag()) == 2) {
    return values;
  } else {
    const hn::Half<Tag> half;
    return add_halves(half, hn::Add(hn::LowerHalf(half, values), hn::UpperHalf(half, values)));
  }
}

// ---- The code

constexpr hn::ScalableTag<std::uint32_t> u32;
using Quads = hn::Vec<decltype(u32)>;
constexpr int quad_lanes = lanes / 4;
/// A byte of signs has seven edges between them.
constexpr int edges_per_byte = 7;

/// For each column of a group and each sign of its window: the sign in the top bit, and below it, if the next sign
/// differs, how far into a sign the column starts.
using Edges = std::array<std::array<Bytes, group_vectors>, KernelJob::max_window>;

/// The byte that starts at bit `From` of each lane of four vectors, in turns.
template <int From>
HWY_INLINE Bytes interleave_bytes(const std::array<Quads, 4>& quads) {
  const auto moved = [&]<int To>(Quads quad) HWY_ATTR {
    if constexpr (To == From) return quad;
    return To > From ? hn::ShiftLeft<std::max(To - From, 0)>(quad) : hn::ShiftRight<std::max(From - To, 0)>(quad);
  };
  const auto merged = [](std::uint32_t of_first, Quads first, Quads second)
                          HWY_ATTR { return select_bits(hn::Set(u32, of_first), first, second); };
  const Quads low = merged(0xFF, moved.template operator()<0>(quads[0]), moved.template operator()<8>(quads[1]));
  const Quads high = merged(0xFF0000, moved.template operator()<16>(quads[2]), moved.template operator()<24>(quads[3]));
  return hn::BitCast(d8, merged(0xFFFF, low, high));
}

/// Loads and permutations do the work of a gather, among the words that `Tables` vectors hold.
template <int Tables>
HWY_INLINE Quads gather(const std::uint32_t* words, Quads index) {
  const auto lane = hn::IndicesFromVec(u32, Tables > 1 ? hn::And(index, hn::Set(u32, quad_lanes - 1)) : index);
  Quads found = hn::TableLookupLanes(hn::LoadU(u32, words), lane);
  for (int table = 1; table < Tables; ++table) {
    found = hn::IfThenElse(hn::TestBit(index, hn::Set(u32, table * quad_lanes)),
                           hn::TableLookupLanes(hn::LoadU(u32, words + table * quad_lanes), lane), found);
  }
  return found;
}

/// Which bits of a column's mark the edge after each of the first three of four signs keeps.
alignas(16) constexpr auto edge_tables = [] {
  std::array<std::array<std::int8_t, 16>, 3> tables{};
  for (int edge = 0; edge < 3; ++edge) {
    for (int signs = 0; signs < 16; ++signs)
      tables[edge][signs] = std::array<std::int8_t, 4>{0, -1, 127, -128}[signs >> edge & 3];
  }
  return tables;
}();

/// Stores the edges from the `First` on, at least up to `count`, a row of `Edges` apart.
template <int First>
HWY_INLINE void store_edges(const std::array<Quads, 4>& signs, Bytes mark, int count, Bytes* edges) {
  constexpr int in_byte = First % edges_per_byte;
  constexpr int end = First + std::min(3, edges_per_byte - in_byte);
  const Quads byte = hn::BitCast(u32, interleave_bytes<First - in_byte>(signs));
  const Bytes four = hn::And(hn::BitCast(d8, hn::ShiftRight<in_byte>(byte)), hn::Set(d8, 15));
#pragma GCC unroll 3
  for (int edge = First; edge < end; ++edge) {
    const Bytes table = hn::LoadDup128(d8, edge_tables[edge - First].data());
    edges[edge * group_vectors] = hn::And(hn::TableLookupBytes(table, four), mark);
  }
  if constexpr (end < KernelJob::max_window - 1) {
    if (end < count) store_edges<end>(signs, mark, count, edges);
  }
}

/// A lane has four columns. The slower the signs, the fewer `Tables` they span, and the more columns find their windows
/// within the same 32 of them.
template <int Tables>
HWY_NOINLINE void mark_edges(const KernelJob::Sequence& HWY_RESTRICT sequence, int first_column, int vectors,
                             Edges& HWY_RESTRICT edges) {
  constexpr int sharing = 8 >> Tables;
  constexpr int bits = 21;
  const auto in_lanes = [](std::int64_t signs) { return static_cast<std::uint32_t>(signs >> (32 - bits)); };
  const Quads lane_places = hn::Mul(hn::Iota(u32, 0), hn::Set(u32, in_lanes(4 * sequence.step + (1 << (31 - bits)))));
  const Quads step = hn::Set(u32, in_lanes(sequence.step));
  const int count = sequence.window - 1;

  std::int64_t place = sequence.start + first_column * sequence.step;
  for (int v = 0; v < vectors; ++v, place += lanes * sequence.step) {
    while (place >= sequence.wrap_at) place -= sequence.length;
    std::array<Quads, 4> places{hn::Add(lane_places, hn::Set(u32, in_lanes(place) % (32U << bits)))};
    if (sequence.spread != 0) {
      const auto seed = static_cast<std::uint32_t>((sequence.start >> 32) + first_column / 4 + v * quad_lanes);
      const Quads jitter = hn::Mul(hn::Iota(u32, seed), hn::Set(u32, KernelJob::golden_turn));
      places[0] = hn::Add(places[0], hn::Mul(hn::ShiftRight<22>(jitter), hn::Set(u32, sequence.spread >> (42 - bits))));
    }
    const std::uint32_t* words = sequence.words + (place >> 37);
    __builtin_prefetch(words + 64);
    std::array<Quads, 4> signs;
#pragma GCC unroll 4
    for (int i = 0; i < 4; ++i) {
      if (i > 0) places[i] = hn::Add(places[i - 1], step);
      const Quads sign = hn::ShiftRight<bits>(places[i]);
      if (const int first = i - i % sharing; i > first) {
        signs[i] = hn::Shr(signs[first], hn::Sub(sign, hn::ShiftRight<bits>(places[first])));
        continue;
      }
      const Quads word = hn::ShiftRight<5>(sign);
      const Quads high = gather<Tables>(words + 1, word);
      signs[i] = hn::Or(hn::Shr(gather<Tables>(words, word), hn::And(sign, hn::Set(u32, 31))),
                        hn::Shl(hn::Add(high, high), hn::AndNot(sign, hn::Set(u32, 31))));
    }

    const Bytes mark = hn::Or(interleave_bytes<bits - KernelJob::edge_bits>(places), hn::Set(d8, -128));
    store_edges<0>(signs, mark, count, &edges[0][v]);
  }
}

HWY_INLINE auto edge_marker_for(const KernelJob::Sequence& sequence) {
  const auto fits = [&](int tables) {
    const std::int64_t last_start = 33 + ((lanes - 1) * sequence.step >> 32) + 1;
    const std::int64_t shared = (((8 >> tables) - 1) * sequence.step >> 32) + 1 + sequence.window;
    return last_start < 32 * quad_lanes * tables && shared <= 32;
  };
  return fits(1) ? mark_edges<1> : fits(2) ? mark_edges<2> : mark_edges<3>;
}

/// Where a tap's rows lie among the edges.
struct TapRows {
  HWY_INLINE void place(const KernelJob::Tap& tap) {
    constexpr hn::CappedTag<std::int32_t, rows> d;
    for (int row = 0; row < rows; row += static_cast<int>(hn::Lanes(d))) {
      const auto places = hn::Add(hn::Mul(hn::Iota(d, row), hn::Set(d, tap.step)), hn::Set(d, tap.place));
      const auto fraction = hn::ShiftRight<KernelJob::place_bits - KernelJob::edge_bits>(places);
      const auto sign = hn::ShiftRight<KernelJob::place_bits>(places);
      hn::StoreU(hn::Mul(sign, hn::Set(d, group_columns)), d, &edge_offsets[row]);
      hn::StoreU(hn::Mul(hn::And(fraction, hn::Set(d, 127)), hn::Set(d, 0x01010101)), d, &fractions[row]);
    }
  }

  /// In bytes.
  std::array<std::int32_t, rows> edge_offsets;
  /// In each of the four bytes.
  std::array<std::int32_t, rows> fractions;
};

/// What a tap has gathered in one piece.
struct Total {
  HWY_INLINE void store(std::array<float, 2>& parts) const {
    constexpr hn::ScalableTag<float> d;
    constexpr hn::CappedTag<float, 2> pair;
    const auto x = hn::ConvertTo(d, real);
    const auto y = hn::ConvertTo(d, imag);
    const auto sum = add_halves(d, hn::Add(hn::InterleaveLower(d, x, y), hn::InterleaveUpper(d, x, y)));
    hn::StoreU(hn::Mul(sum, hn::Set(pair, 2 / carrier_amplitude)), pair, parts.data());
  }

  Sums real;
  Sums imag;
};

struct TapState {
  TapRows rows;
  std::array<Total, KernelJob::max_pieces> totals;
};

// ---- The carrier

/// `carrier_amplitude` times the sine of a phase whose whole turn is 2^16. A parabola y, corrected to
/// y (0.776 + 0.224 |y|), is right to a thousandth.
HWY_INLINE Words sine(Words phase) {
  const Words parabola = hn::MulFixedPoint15(phase, hn::Sub(hn::Set(d16, 32767), hn::Abs(phase)));
  const Words weight = hn::Add(hn::Set(d16, 12714), hn::MulFixedPoint15(hn::Abs(parabola), hn::Set(d16, 14680)));
  return hn::MulFixedPoint15(parabola, weight);
}

/// For one or both of each two columns in a vector.
struct Carrier {
  HWY_INLINE void wipe_off(Bytes i_sums, Bytes q_sums, Total& total) const {
    const Words i = add_pairs(weights, i_sums);
    const Words q = add_pairs(weights, q_sums);
    total.real = hn::Add(total.real, hn::Add(dot(i, cos), dot(q, sin)));
    total.imag = hn::Add(total.imag, hn::Sub(dot(q, cos), dot(i, sin)));
  }

  Bytes weights;
  Words cos;
  Words sin;
};

/// Phases count in 2^-32 turns.
class Oscillator {
 public:
  HWY_INLINE explicit Oscillator(const KernelJob& job)
      : first_(to_fixed_point(job.phase_cycles + job.cycles_per_sample * (job.samples_per_sum - 1) / 2) + 0x8000),
        row_step_(to_fixed_point(job.cycles_per_sample)),
        column_step_(to_fixed_point(job.cycles_per_sample * rows)) {
    // A product in sixteen bits would lose the step's fraction.
    const std::uint32_t pair_step = 2 * column_step_;
    const Words lane = hn::Iota(d16, 0);
    const auto whole = static_cast<std::int16_t>((pair_step + 0x8000) >> 16);
    const auto rest = static_cast<std::int16_t>(static_cast<std::int16_t>(pair_step) / 2);
    lane_phases_ = hn::Add(hn::Mul(lane, hn::Set(d16, whole)), hn::MulFixedPoint15(lane, hn::Set(d16, rest)));
  }

  [[nodiscard]] HWY_INLINE Carrier at(int column, int row, Bytes weights) const {
    const std::uint32_t first = first_ + column * column_step_ + row * row_step_;
    const Words phase = hn::Add(lane_phases_, hn::Set(d16, static_cast<std::int16_t>(first >> 16)));
    return {weights, sine(hn::Add(phase, hn::Set(d16, 0x4000))), sine(phase)};
  }

 private:
  static std::uint32_t to_fixed_point(double cycles) {
    return static_cast<std::uint32_t>(static_cast<std::int64_t>(cycles * 0x1p32));
  }

  std::uint32_t first_;
  std::uint32_t row_step_;
  std::uint32_t column_step_;
  Words lane_phases_;
};

// ---- The samples

/// A few vectors of columns in one page, with what all taps share. The rows between two steps of the carrier are a
/// part.
template <int Vectors>
class Group {
 public:
  /// `column` counts from the job's first, and may lie before it.
  HWY_INLINE Group(const KernelJob& job, const Oscillator& oscillator, int column)
      : job_(job),
        column_(column),
        part_rows_(std::min(job.samples_per_sum, rows)),
        paired_(job.samples_per_sum > rows) {
    const Baseband::Page& page = job.baseband->page(job.first_column + column);
    const std::size_t place = static_cast<std::size_t>(job.first_column + column) % page_columns;
    samples_ = &page.lines[0][place];
    if (part_rows_ == rows) {
#pragma GCC unroll 5
      for (int v = 0; v < Vectors; ++v) {
        parts_[0].half_i[v] = hn::Load(d8, &page.half_sums[0][place + v * lanes]);
        parts_[0].half_q[v] = hn::Load(d8, &page.half_sums[1][place + v * lanes]);
      }
    } else {
      add_up_parts();
    }
    make_carriers(oscillator, column, job.columns());
    for (int v = 0, piece = 0; v < Vectors; ++v) {
      while (job.piece_ends[piece] <= column + v * lanes) ++piece;
      first_pieces_[v] = piece;
      cut_[v] = ends_within(piece, v);
    }
  }

  // Half the sum of sign x level is half the sum of all levels, less those whose sign is minus.
  HWY_INLINE void correlate(const Edges& edges, TapState& tap) const {
    const std::int8_t* line = samples_;
    const Part* part = parts_.data();
    for (std::ptrdiff_t row = 0; row < rows; ++part) {
      std::array<Bytes, Vectors> i;
      std::array<Bytes, Vectors> q;
#pragma GCC unroll 5
      for (int v = 0; v < Vectors; ++v) i[v] = part->half_i[v], q[v] = part->half_q[v];
      for (const std::ptrdiff_t end = row + part_rows_; row < end; row += 2) {
#pragma GCC unroll 2
        for (int next = 0; next < 2; ++next, line += 2 * line_bytes) {
          const auto* edge = reinterpret_cast<const std::int8_t*>(&edges) + tap.rows.edge_offsets[row + next];
          asm("" : "+r"(edge));
          const Bytes fraction = hn::BitCast(d8, hn::Set(d32, tap.rows.fractions[row + next]));
#pragma GCC unroll 5
          for (int v = 0; v < Vectors; ++v) {
            const Mask minus = hn::Lt(hn::Add(fraction, hn::Load(d8, edge + v * lanes)), hn::Zero(d8));
            i[v] = subtract_where(minus, i[v], hn::Load(d8, line + v * lanes));
            q[v] = subtract_where(minus, q[v], hn::Load(d8, line + line_bytes + v * lanes));
          }
        }
      }
#pragma GCC unroll 5
      for (int v = 0; v < Vectors; ++v) gather(*part, v, i[v], q[v], tap);
    }
  }

 private:
  struct Part {
    /// Of the sum of its levels.
    std::array<Bytes, Vectors> half_i;
    std::array<Bytes, Vectors> half_q;
    /// Of both columns of a pair, or else of the even one.
    std::array<Carrier, Vectors> carriers;
    std::array<Carrier, Vectors> odd_carriers;
  };

  [[nodiscard]] HWY_INLINE bool ends_within(int piece, int v) const {
    return piece + 1 < job_.piece_count && job_.piece_ends[piece] < column_ + (v + 1) * lanes;
  }

  /// Takes the carrier off a vector's sums, and gives each piece its columns.
  HWY_INLINE void gather(const Part& part, int v, Bytes i, Bytes q, TapState& tap) const {
    const auto add = [&](Bytes own_i, Bytes own_q, Total& total) HWY_ATTR {
      part.carriers[v].wipe_off(own_i, own_q, total);
      if (!paired_) part.odd_carriers[v].wipe_off(own_i, own_q, total);
    };
    int piece = first_pieces_[v];
    for (bool cut = cut_[v]; cut; cut = ends_within(++piece, v)) {
      const Mask before = hn::FirstN(d8, job_.piece_ends[piece] - column_ - v * lanes);
      add(hn::IfThenElseZero(before, i), hn::IfThenElseZero(before, q), tap.totals[piece]);
      i = hn::IfThenZeroElse(before, i);
      q = hn::IfThenZeroElse(before, q);
    }
    add(i, q, tap.totals[piece]);
  }

  // A byte holds the sum of up to eight levels, which is even.
  HWY_INLINE void add_up_parts() {
    const std::int8_t* line = samples_;
    Part* part = parts_.data();
    for (int first_row = 0; first_row < rows; first_row += part_rows_, ++part, line += 2 * part_rows_ * line_bytes) {
      const auto half_sum = [&](const std::int8_t* first) HWY_ATTR {
        Bytes sum = hn::Add(hn::Load(d8, first), hn::Load(d8, first + 2 * line_bytes));
        for (int row = 2; row < part_rows_; row += 2) {
          first += 4 * line_bytes;
          sum = hn::Add(sum, hn::Add(hn::Load(d8, first), hn::Load(d8, first + 2 * line_bytes)));
        }
        return hn::ShiftRight<1>(sum);
      };
      for (int v = 0; v < Vectors; ++v) {
        part->half_i[v] = half_sum(line + v * lanes);
        part->half_q[v] = half_sum(line + line_bytes + v * lanes);
      }
    }
  }

  /// Columns before 0 and from `end` on get no weight.
  HWY_INLINE void make_carriers(const Oscillator oscillator, int column, int end) {
    const auto first = [](int count) HWY_ATTR { return hn::FirstN(d8, std::clamp(count, 0, lanes)); };
    std::array<Bytes, Vectors> used;
    used.fill(hn::Set(d8, 1));
    used.front() = hn::IfThenZeroElse(first(-column), used.front());
    used.back() = hn::IfThenElseZero(first(end - column - (Vectors - 1) * lanes), used.back());
    if (paired_) {
      for (int v = 0; v < Vectors; ++v) parts_[0].carriers[v] = oscillator.at(column + v * lanes, 0, used[v]);
      return;
    }
    const Bytes even = hn::BitCast(d8, hn::Set(d16, 0x00FF));
    Part* part = parts_.data();
    for (int row = 0; row < rows; row += part_rows_, ++part) {
      for (int v = 0; v < Vectors; ++v) {
        part->carriers[v] = oscillator.at(column + v * lanes, row, hn::And(even, used[v]));
        part->odd_carriers[v] = oscillator.at(column + v * lanes + 1, row, hn::AndNot(even, used[v]));
      }
    }
  }

  const KernelJob& job_;
  int column_;
  const std::int8_t* samples_;
  int part_rows_;
  bool paired_;
  /// Of each vector: the piece in which it starts, and whether another starts in it.
  std::array<int, Vectors> first_pieces_;
  std::array<bool, Vectors> cut_;
  std::array<Part, rows / 2> parts_;
};

template <int Vectors>
HWY_NOINLINE void correlate_group(const KernelJob& job, const Oscillator& oscillator, int column, TapState* taps) {
  const Group<Vectors> group(job, oscillator, column);
  Edges edges;
  for (int s = 0, t = 0; s < job.sequence_count; ++s) {
    edge_marker_for(job.sequences[s])(job.sequences[s], column, Vectors, edges);
    for (; t < job.tap_count && job.taps[t].sequence == s; ++t) group.correlate(edges, taps[t]);
  }
}

}  // namespace

void correlate_job(const KernelJob& job, KernelSums& sums) {
  const Oscillator oscillator(job);
  std::array<TapState, KernelJob::max_taps> taps;
  for (int t = 0; t < job.tap_count; ++t) {
    taps[t].rows.place(job.taps[t]);
    for (int piece = 0; piece < job.piece_count; ++piece) taps[t].totals[piece] = {hn::Zero(d32), hn::Zero(d32)};
  }

  constexpr std::array groups{correlate_group<1>, correlate_group<2>, correlate_group<3>, correlate_group<4>,
                              correlate_group<5>};
  for (auto column = -static_cast<int>(job.first_column % lanes); column < job.columns();) {
    const auto left_in_page = static_cast<int>(page_columns - (job.first_column + column) % page_columns);
    const int vectors = std::min({left_in_page, job.columns() - column + lanes - 1, group_columns}) / lanes;
    groups[vectors - 1](job, oscillator, column, taps.data());
    column += vectors * lanes;
  }

  for (int t = 0; t < job.tap_count; ++t) {
    for (int piece = 0; piece < job.piece_count; ++piece) taps[t].totals[piece].store(sums[piece][t]);
  }
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(correlate_job);

void run_kernel(const KernelJob& job, KernelSums& sums) { HWY_DYNAMIC_DISPATCH(correlate_job)(job, sums); }

}  // namespace perigee::dsp
#endif
