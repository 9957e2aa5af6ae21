#include "sim/synthesis/modulator.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/modulator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/synthesis/phasor-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace {

template <class D>
using Words = hn::Vec<hn::RebindToUnsigned<D>>;

/// Cycles as a number that wraps at 32 bits. There must be fewer than 2^31.
HWY_INLINE std::uint32_t to_turns(double cycles) {
  return static_cast<std::uint32_t>(static_cast<std::int64_t>(cycles * 0x1p32));
}

/// The turns of a ramp in one vector after another.
template <class D>
class Phases {
 public:
  HWY_INLINE explicit Phases(Ramp cycles)
      : turns_(
            hn::Add(hn::Set(du, to_turns(cycles.start)), hn::Mul(hn::Iota(du, 0), hn::Set(du, to_turns(cycles.step))))),
        step_(hn::Set(du, to_turns(cycles.step * hn::MaxLanes(du)))) {}

  HWY_INLINE Words<D> next() {
    const Words<D> now = turns_;
    turns_ = hn::Add(turns_, step_);
    return now;
  }

 private:
  static constexpr hn::RebindToUnsigned<D> du{};
  Words<D> turns_;
  Words<D> step_;
};

/// The byte of each sample's chip, in one vector after another. A vector must span no more than sixteen chips.
template <class D>
class Chips {
 public:
  HWY_INLINE explicit Chips(const ChipRun& run)
      : offsets_(hn::ShiftRight<4>(
            hn::Mul(hn::Iota(du, 0), hn::Set(du, static_cast<std::uint32_t>(run.phase_chips.step * 0x1p28))))),
        chips_(run.chips.data()),
        phase_(static_cast<std::int64_t>(run.phase_chips.start * 0x1p48)),
        step_(static_cast<std::int64_t>(run.phase_chips.step * hn::MaxLanes(du) * 0x1p48)) {}

  HWY_INLINE Words<D> next() {
    const hn::Repartition<std::uint8_t, D> bytes;
    // A lane's phase is a byte of whole chips, counted from the vector's first, and three bytes of fraction.
    const auto phases = hn::Add(hn::Set(du, static_cast<std::uint32_t>(phase_ >> 24) & 0xffffff), offsets_);
    // A top bit makes the shuffle give zero.
    const auto picks = hn::BitCast(bytes, hn::Or(hn::ShiftRight<24>(phases), hn::Set(du, 0x80808000)));
    const auto window = hn::LoadDup128(bytes, chips_ + (phase_ >> 48));
    phase_ += step_;
    return hn::BitCast(du, hn::TableLookupBytesOr0(window, picks));
  }

 private:
  static constexpr hn::RebindToUnsigned<D> du{};
  Words<D> offsets_;
  const std::uint8_t* chips_;
  std::int64_t phase_;
  std::int64_t step_;
};

/// By permutations where the table fits in two vectors.
template <std::size_t entries, class D>
HWY_INLINE hn::Vec<D> look_up(D d, const float* table, Words<D> index) {
  const hn::RebindToUnsigned<D> du;
  constexpr std::uint32_t lanes = hn::MaxLanes(D());
  if constexpr (entries <= lanes) {
    return hn::TableLookupLanes(hn::Load(d, table), hn::IndicesFromVec(d, index));
  } else if constexpr (entries == 2 * lanes) {
    const auto lane = hn::And(index, hn::Set(du, lanes - 1));
    return hn::IfThenElse(hn::RebindMask(d, hn::Eq(lane, index)), look_up<lanes>(d, table, lane),
                          look_up<lanes>(d, table + lanes, lane));
  } else {
    return hn::GatherIndex(d, table, hn::BitCast(hn::RebindToSigned<D>(), index));
  }
}

/// Calls `visit(first_sample, carrier)` for each vector of a tile. Chebyshev's recurrence makes a vector from the two
/// before it at half the cost of a rotation. Its error grows, so it starts afresh before that reaches 1e-5 cycle.
template <class D, class Visit>
HWY_INLINE void for_each_vector(D d, Ramp cycles, float amplitude, Visit visit) {
  constexpr std::size_t lanes = hn::MaxLanes(D());
  constexpr std::size_t run = 16 * lanes;
  const hn::RebindToUnsigned<D> du;
  const auto turn_over = [&](float radius, double samples) HWY_ATTR {
    return polar(hn::Set(d, radius), hn::Set(du, to_turns(cycles.step * samples)));
  };
  const auto twice_cosine = turn_over(2, lanes).i;
  const auto leap = turn_over(1, run);
  Phases<D> phases(cycles);
  auto first = polar(hn::Set(d, amplitude), phases.next());
  auto second = polar(hn::Set(d, amplitude), phases.next());
  for (std::size_t start = 0; start < Tile::size; start += run) {
    auto a = first;
    auto b = second;
    for (std::size_t n = start; n < start + run; n += 2 * lanes) {
      visit(n, a);
      visit(n + lanes, b);
      a = {hn::MulSub(twice_cosine, b.i, a.i), hn::MulSub(twice_cosine, b.q, a.q)};
      b = {hn::MulSub(twice_cosine, a.i, b.i), hn::MulSub(twice_cosine, a.q, b.q)};
    }
    first = product(first, leap);
    second = product(second, leap);
  }
}

/// A sweep's index, point and sum for one vector after another. `waves` and `codes` are the most that it may have.
template <class D, std::size_t entries, bool is_real, std::size_t waves, std::size_t codes>
class Mixer {
 public:
  HWY_INLINE Mixer(const PointTable& table, const Sweep& sweep, Tile& tile)
      : waves_{Phases<D>(sweep.wave_cycles[0]), Phases<D>(sweep.wave_cycles[1]), Phases<D>(sweep.wave_cycles[2])},
        codes_{Chips<D>(code(sweep, 0)), Chips<D>(code(sweep, 1)), Chips<D>(code(sweep, 2))},
        table_(&table),
        tile_(&tile) {}

  HWY_INLINE void operator()(std::size_t n, const Phasors<hn::Vec<D>>& carrier) {
    const D d;
    Words<D> index = codes_[0].next();
    if constexpr (codes > 1) index = hn::Or3(index, codes_[1].next(), codes_[2].next());
    if constexpr (waves > 0) index = with_wave<1>(with_wave<0>(index));
    if constexpr (waves > 2) index = with_wave<2>(index);

    const auto point_i = look_up<entries>(d, table_->i.data(), index);
    auto i = hn::MulAdd(point_i, carrier.i, hn::Load(d, &tile_->i[n]));
    auto q = hn::MulAdd(point_i, carrier.q, hn::Load(d, &tile_->q[n]));
    if constexpr (!is_real) {
      const auto point_q = look_up<entries>(d, table_->q.data(), index);
      i = hn::NegMulAdd(point_q, carrier.q, i);
      q = hn::MulAdd(point_q, carrier.i, q);
    }
    hn::Store(i, d, &tile_->i[n]);
    hn::Store(q, d, &tile_->q[n]);
  }

 private:
  /// A code that is given again sets no further bits.
  static const ChipRun& code(const Sweep& sweep, std::size_t k) { return sweep.codes[k < sweep.codes.size() ? k : 0]; }

  template <int k>
  HWY_INLINE Words<D> with_wave(Words<D> index) {
    return hn::OrAnd(index, hn::ShiftRight<31 - k>(waves_[k].next()), hn::Set(hn::RebindToUnsigned<D>(), 1U << k));
  }

  std::array<Phases<D>, max_waves> waves_;
  std::array<Chips<D>, max_codes> codes_;
  const PointTable* table_;
  Tile* tile_;
};

template <class D, std::size_t entries, bool is_real, std::size_t waves, std::size_t codes = 1>
HWY_NOINLINE void mix(const PointTable& table, const Sweep& sweep, Tile& tile) {
  const Ramp cycles{sweep.carrier_cycles.start + table.turn_cycles, sweep.carrier_cycles.step};
  for_each_vector(D(), cycles, sweep.amplitude, Mixer<D, entries, is_real, waves, codes>(table, sweep, tile));
}

/// The last loop can draw anything. The others do less, and so are faster.
template <class D>
auto choose_loop(const PointTable& table, std::size_t codes) {
  const auto fits = [&](std::size_t entries, std::size_t waves) {
    return codes == 1 && table.size <= entries && table.waves <= waves;
  };
  if (fits(4, 0)) return table.is_real ? mix<D, 4, true, 0> : mix<D, 4, false, 0>;
  if (fits(8, 0) && table.is_real) return mix<D, 8, true, 0>;
  if (fits(16, 2)) return table.is_real ? mix<D, 16, true, 2> : mix<D, 16, false, 2>;
  if (fits(32, 2) && table.is_real) return mix<D, 32, true, 2>;
  return mix<D, PointTable::capacity, false, max_waves, max_codes>;
}

using Wide = hn::CappedTag<float, max_lanes>;
using Narrow = hn::CappedTag<float, max_lanes / 2>;

void modulate_lanes(const PointTable& table, const Sweep& sweep, Tile& tile) {
  const bool is_dense = std::ranges::any_of(sweep.codes, [](const ChipRun& run) { return run.phase_chips.step >= 1; });
  (is_dense ? choose_loop<Narrow> : choose_loop<Wide>)(table, sweep.codes.size())(table, sweep, tile);
}

void add_tone_lanes(Ramp cycles, float amplitude, Tile& tile) {
  const Wide d;
  for_each_vector(d, cycles, amplitude, [&](std::size_t n, const Phasors<hn::Vec<Wide>>& carrier) HWY_ATTR {
    hn::Store(hn::Add(hn::Load(d, &tile.i[n]), carrier.i), d, &tile.i[n]);
    hn::Store(hn::Add(hn::Load(d, &tile.q[n]), carrier.q), d, &tile.q[n]);
  });
}

void copy_flipped_lanes(std::span<const std::uint8_t> from, std::uint8_t flips, std::uint8_t* to) {
  const hn::CappedTag<std::uint8_t, chip_overrun> d;
  for (std::size_t n = 0; n < from.size(); n += hn::Lanes(d))
    hn::StoreU(hn::Xor(hn::LoadU(d, &from[n]), hn::Set(d, flips)), d, to + n);
}

}  // namespace
}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::sim {

HWY_EXPORT(modulate_lanes);
HWY_EXPORT(add_tone_lanes);
HWY_EXPORT(copy_flipped_lanes);

PointTable::PointTable(const dsp::Constellation& points, std::size_t wave_count)
    : size(points.size()), waves(wave_count) {
  const double turn_rad = std::arg(std::ranges::max(points, {}, [](auto point) { return std::norm(point); }));
  turn_cycles = turn_rad / two_pi;
  for (std::size_t index = 0; index < size; ++index) {
    const std::complex<float> point(points[index] * std::polar(1.0, -turn_rad));
    i.at(index) = point.real();
    q.at(index) = point.imag();
    is_real &= std::abs(point.imag()) < 1e-9F;
  }
}

void modulate(const PointTable& table, const Sweep& sweep, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(modulate_lanes)(table, sweep, tile);
}

void add_tone(Ramp cycles, float amplitude, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(add_tone_lanes)(cycles, amplitude, tile);
}

void copy_flipped(std::span<const std::uint8_t> from, std::uint8_t flips, std::uint8_t* to) {
  HWY_DYNAMIC_DISPATCH(copy_flipped_lanes)(from, flips, to);
}

}  // namespace perigee::sim
#endif
