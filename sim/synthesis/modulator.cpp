#include "sim/synthesis/modulator.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/synthesis/modulator.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::sim::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// More lanes could span more than the sixteen chips that a shuffle reaches.
constexpr std::size_t lanes_cap = 8;
constexpr hn::CappedTag<float, lanes_cap> d;
constexpr hn::RebindToUnsigned<decltype(d)> du;
constexpr hn::Repartition<std::uint8_t, decltype(d)> bytes;
using Floats = hn::Vec<decltype(d)>;
using Words = hn::Vec<decltype(du)>;

/// A lane's code phase is a byte of whole chips, counted from the vector's first, and three bytes of fraction.
constexpr int dropped_bits = chip_fraction_bits - 24;

struct Phasors {
  Floats i;
  Floats q;
};

HWY_INLINE Phasors product(const Phasors& a, const Phasors& b) {
  return {hn::NegMulAdd(a.q, b.q, hn::Mul(a.i, b.i)), hn::MulAdd(a.q, b.i, hn::Mul(a.i, b.q))};
}

/// The first vector of the carrier, and what turns it into the next.
HWY_INLINE std::pair<Phasors, Phasors> start_carrier(const Sweep& sweep, std::complex<double> scale) {
  std::array<float, lanes_cap> i{};
  std::array<float, lanes_cap> q{};
  const auto first = scale * std::polar(1.0, two_pi * (sweep.carrier_cycles - std::floor(sweep.carrier_cycles)));
  const auto step = std::polar(1.0, two_pi * sweep.carrier_step_cycles);
  std::complex<double> turn = 1;
  for (std::size_t lane = 0; lane < hn::Lanes(d); ++lane, turn *= step) {
    i[lane] = static_cast<float>((first * turn).real());
    q[lane] = static_cast<float>((first * turn).imag());
  }
  return {{hn::LoadU(d, i.data()), hn::LoadU(d, q.data())},
          {hn::Set(d, static_cast<float>(turn.real())), hn::Set(d, static_cast<float>(turn.imag()))}};
}

HWY_INLINE Words ramp(std::uint64_t first, std::uint64_t step, int shift) {
  std::array<std::uint32_t, lanes_cap> words{};
  for (std::size_t lane = 0; lane < lanes_cap; ++lane)
    words[lane] = static_cast<std::uint32_t>((first + lane * step) >> shift);
  return hn::LoadU(du, words.data());
}

/// A subcarrier's phase wraps at 32 bits, so its top bit is the square wave, and is where a float keeps its sign.
struct SquareWave {
  Words phase;
  Words step;
  Floats amplitude;

  HWY_INLINE Floats next() {
    const Floats sign = hn::And(hn::BitCast(d, phase), hn::SignBit(d));
    phase = hn::Add(phase, step);
    return hn::Xor(amplitude, sign);
  }
};

HWY_INLINE SquareWave start_wave(const Term& term, const Sweep& sweep, std::complex<float> scale) {
  constexpr int shift = chip_fraction_bits - 32;
  const std::uint64_t step = sweep.code_step * term.subcarrier_cycles;
  return {ramp(sweep.code_phase * term.subcarrier_cycles, step, shift), ramp(hn::Lanes(d) * step, 0, shift),
          hn::Set(d, (term.amplitude / scale).real())};
}

/// Takes one term, or four in phase with each other, of which each pair shares a code.
template <std::size_t... index>
HWY_INLINE void add_terms(const Term* terms, const Sweep& sweep, Tile& tile) {
  const std::complex<float> scale = terms[0].amplitude;
  const std::array codes{terms[index].chips...};
  std::array waves{start_wave(terms[index], sweep, scale)...};
  const Words code_offsets = ramp(0, sweep.code_step, dropped_bits);
  // Over one tile, rounding turns the carrier by no more than 1e-5 cycle.
  auto [carrier, rotation] = start_carrier(sweep, scale);

  const std::size_t end = sweep.first + sweep.count;
  const std::uint64_t code_step = hn::Lanes(d) * sweep.code_step;
  std::uint64_t code_phase = sweep.code_phase;
  for (std::size_t n = sweep.first; n < end; n += hn::Lanes(d), code_phase += code_step) {
    const auto fraction = static_cast<std::uint32_t>(code_phase >> dropped_bits) & 0xffffff;
    // A top bit in each byte of the fraction makes the shuffle give zeros there.
    const auto chips = hn::BitCast(bytes, hn::Or(hn::Add(hn::Set(du, fraction), code_offsets), hn::Set(du, 0x808080)));
    const auto signs = [&](const std::uint8_t* code) HWY_ATTR {
      return hn::BitCast(
          d, hn::TableLookupBytesOr0(hn::LoadDup128(bytes, code + (code_phase >> chip_fraction_bits)), chips));
    };
    Floats value = waves[0].next();
    if constexpr (sizeof...(index) == 1) {
      value = hn::Xor(value, signs(codes[0]));
    } else {
      value = hn::Add(hn::Xor(hn::Add(value, waves[1].next()), signs(codes[0])),
                      hn::Xor(hn::Add(waves[2].next(), waves[3].next()), signs(codes[2])));
    }
    if (HWY_UNLIKELY(end - n < hn::Lanes(d))) value = hn::IfThenElseZero(hn::FirstN(d, end - n), value);
    hn::StoreU(hn::MulAdd(value, carrier.i, hn::LoadU(d, &tile.i[n])), d, &tile.i[n]);
    hn::StoreU(hn::MulAdd(value, carrier.q, hn::LoadU(d, &tile.q[n])), d, &tile.q[n]);
    carrier = product(carrier, rotation);
  }
}

void modulate_lanes(std::span<const Term> terms, const Sweep& sweep, Tile& tile) {
  // CBOC's terms share one pass over the tile.
  const auto is_real = [](const Term& term) { return term.amplitude.imag() == 0; };
  if (terms.size() == 4 && terms[0].chips == terms[1].chips && terms[2].chips == terms[3].chips &&
      std::ranges::all_of(terms, is_real)) {
    return add_terms<0, 1, 2, 3>(terms.data(), sweep, tile);
  }
  for (const Term& term : terms) add_terms<0>(&term, sweep, tile);
}

}  // namespace perigee::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::sim {

HWY_EXPORT(modulate_lanes);

ChipTable chip_table(const Bits& code) {
  ChipTable table(code.size() + 15);
  for (std::size_t chip = 0; chip < table.size(); ++chip) table[chip] = code[chip % code.size()] != 0 ? 0x80 : 0;
  return table;
}

void modulate(std::span<const Term> terms, const Sweep& sweep, Tile& tile) {
  HWY_DYNAMIC_DISPATCH(modulate_lanes)(terms, sweep, tile);
}

}  // namespace perigee::sim
#endif
