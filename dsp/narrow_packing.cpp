#include "dsp/narrow_packing.hpp"

#include <algorithm>
#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/narrow_packing.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace {
namespace hn = hwy::HWY_NAMESPACE;

/// Each step works in place on this many components, of a byte each at first, and may spoil what lies beyond `count`.
using Run = std::array<std::uint8_t, 2048>;

/// The nearest level to each component, counted from the lowest.
void find_ranks(const SampleFormat& format, std::span<const std::complex<float>> samples, Run& ranks) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToSigned<decltype(d)> di;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  const Levels levels = levels_of(format.encoding, format.bits);
  const auto scale = hn::Set(d, levels.step == 2 ? 0.5F : 1);
  const auto offset = hn::Set(d, levels.step == 2 ? 0.5F : 0);
  const auto lowest = static_cast<std::int32_t>(levels.lowest >> (levels.step - 1));
  const auto highest = static_cast<float>(levels.highest >> (levels.step - 1));
  const auto rank = [&](const float* floats, std::uint8_t* out) HWY_ATTR {
    auto values = hn::LoadU(d, floats);
    if (auto imaginary = values; format.is_real) hn::LoadInterleaved2(d, floats, values, imaginary);
    const auto held =
        hn::Clamp(hn::MulSub(values, scale, offset), hn::Set(d, static_cast<float>(lowest)), hn::Set(d, highest));
    hn::StoreU(hn::DemoteTo(bytes, hn::Sub(hn::NearestInt(held), hn::Set(di, lowest))), bytes, out);
  };

  const std::size_t per_vector = format.is_real ? hn::Lanes(d) : hn::Lanes(d) / 2;
  std::uint8_t* out = ranks.data();
  for (; samples.size() >= per_vector; samples = samples.subspan(per_vector), out += hn::Lanes(d))
    rank(reinterpret_cast<const float*>(samples.data()), out);
  if (samples.empty()) return;
  std::array<std::complex<float>, 16> rest{};
  std::ranges::copy(samples, rest.begin());
  rank(reinterpret_cast<const float*>(rest.data()), out);
}

void encode(std::span<const std::uint16_t> codes, std::size_t count, Run& run) {
  const hn::CappedTag<std::uint8_t, 64> d;
  alignas(16) std::array<std::uint8_t, 16> table{};
  for (std::size_t rank = 0; rank < std::min(table.size(), codes.size()); ++rank)
    table[rank] = static_cast<std::uint8_t>(codes[rank]);
  unsigned departures = 0;
  for (std::size_t rank = 0; rank < codes.size(); ++rank)
    departures |= codes[rank] ^ codes[0] ^ static_cast<unsigned>(rank);

  if (departures == 0) {  // two's complement and offset binary
    for (std::size_t n = 0; n < count; n += hn::Lanes(d))
      hn::Store(hn::Xor(hn::Load(d, &run[n]), hn::Set(d, table[0])), d, &run[n]);
  } else if (codes.size() <= table.size()) {
    for (std::size_t n = 0; n < count; n += hn::Lanes(d))
      hn::Store(hn::TableLookupBytes(hn::LoadDup128(d, table.data()), hn::Load(d, &run[n])), d, &run[n]);
  } else {
    for (std::size_t n = 0; n < count; ++n) run[n] = static_cast<std::uint8_t>(codes[run[n]]);
  }
}

/// Makes one byte of each two, whose codes are `bits` wide.
void join_pairs(int bits, bool lsb_first, std::size_t count, Run& run) {
  const hn::CappedTag<std::uint8_t, 64> d;
  const hn::Repartition<std::int16_t, decltype(d)> words;
  const hn::Half<decltype(d)> half;
  for (std::size_t n = 0; n < count; n += hn::Lanes(d)) {
    const auto pairs = hn::BitCast(words, hn::Load(d, &run[n]));
    const auto first = hn::And(pairs, hn::Set(words, 0xff));
    const auto second = hn::ShiftRight<8>(pairs);
    const auto joined =
        lsb_first ? hn::Or(hn::ShiftLeftSame(second, bits), first) : hn::Or(hn::ShiftLeftSame(first, bits), second);
    hn::StoreU(hn::DemoteTo(half, joined), half, &run[n / 2]);
  }
}

void pack_lanes(const SampleFormat& format, std::span<const std::uint16_t> codes,
                std::span<const std::complex<float>> samples, std::uint8_t* bytes) {
  alignas(64) Run run{};
  while (!samples.empty()) {
    const auto some = samples.first(std::min(samples.size(), run.size() / format.components()));
    const std::size_t count = some.size() * format.components();
    find_ranks(format, some, run);
    encode(codes, count, run);
    for (int bits = format.bits; bits < 8; bits *= 2)
      join_pairs(bits, format.lsb_first, count * format.bits / bits, run);
    bytes = std::copy_n(run.begin(), count * format.bits / 8, bytes);
    samples = samples.subspan(some.size());
  }
}

}  // namespace
}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {

HWY_EXPORT(pack_lanes);

void pack_narrow(const SampleFormat& format, std::span<const std::uint16_t> codes,
                 std::span<const std::complex<float>> samples, std::uint8_t* bytes) {
  HWY_DYNAMIC_DISPATCH(pack_lanes)(format, codes, samples, bytes);
}

}  // namespace perigee::dsp
#endif
