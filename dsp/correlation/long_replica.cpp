#include "dsp/correlation/long_replica.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "dsp/correlation/long_replica.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace perigee::dsp::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// `first_chips` counts from the first chip of the windows.
void choose_chips(const LongReplica::Windows& windows, double first_chips, std::int8_t* masks) {
  const hn::ScalableTag<std::int8_t> d;
  for (int row = 0; row < Baseband::rows; ++row, masks += LongReplica::max_columns) {
    const auto place = static_cast<int>(256 * (first_chips + row * windows.chips_per_sample) + 0.5);
    const int chip = place / 256;
    const auto threshold = hn::Set(d, static_cast<std::int8_t>(127 - place % 256));
    const auto mask_of = [&](int which, int column) HWY_ATTR {
      const auto bytes = hn::LoadU(d, &windows.chips[which / 8][column]);
      return hn::VecFromMask(d, hn::TestBit(bytes, hn::Set(d, static_cast<std::int8_t>(1 << which % 8))));
    };
    for (int column = 0; column < windows.columns; column += static_cast<int>(hn::Lanes(d))) {
      const auto in_next = hn::Gt(hn::LoadU(d, &windows.fractions[column]), threshold);
      hn::StoreU(hn::IfThenElse(in_next, mask_of(chip + 1, column), mask_of(chip, column)), d, masks + column);
    }
  }
}

}  // namespace perigee::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace perigee::dsp {
namespace {

HWY_EXPORT(choose_chips);

constexpr std::size_t margin_chips = 64;
/// How far a window starts before its column, to leave room for a late tap.
constexpr int window_lead_chips = 2;

std::vector<std::uint8_t> pack(const Bits& code) {
  Bits wrapped(code.end() - margin_chips, code.end());
  wrapped.insert(wrapped.end(), code.begin(), code.end());
  wrapped.insert(wrapped.end(), code.begin(), code.begin() + 2 * margin_chips);
  std::vector<std::uint8_t> bytes(wrapped.size() / 8);
  for (std::size_t i = 0; i < 8 * bytes.size(); ++i) bytes[i / 8] |= static_cast<std::uint8_t>(wrapped[i] << i % 8);
  return bytes;
}

}  // namespace

LongReplica::LongReplica(const Signal& signal, const Component& component, int prn, const Baseband& baseband)
    : edge_spread_chips_(edge_spread_chips(signal.chip_rate_hz / baseband.rate_hz(), signal.code_length)) {
  const Subcarrier& subcarrier = component.subcarriers.front();
  for (const Bits& signs : sign_sequences(component.primary_code(prn), subcarrier.gate)) packed_.push_back(pack(signs));
  amplitude_ = std::conj(subcarrier.amplitude) / static_cast<double>(packed_.size());
}

void LongReplica::look_up(std::size_t sequence, double start_chips, double chips_per_sample, int columns,
                          Windows& windows) const {
  constexpr std::uint32_t golden_turn = 0x9E3779B9;  // spreads the edges evenly
  const auto fixed = [](double chips) { return static_cast<std::uint64_t>(chips * 0x1p32); };
  const std::uint64_t step = fixed(Baseband::rows * chips_per_sample);
  const std::uint64_t spread = fixed(edge_spread_chips_) >> 16;
  std::uint64_t phase = fixed(start_chips + margin_chips - window_lead_chips - edge_spread_chips_ / 2);
  auto jitter = static_cast<std::uint32_t>(phase >> 32) * golden_turn;

  const std::uint8_t* packed = packed_[sequence].data();
  for (int column = 0; column < columns; ++column, phase += step, jitter += golden_turn) {
    const std::uint64_t place = phase + (jitter >> 16) * spread;
    const std::uint8_t* bytes = packed + (place >> 35);
    const std::uint32_t chips =
        (bytes[0] | bytes[1] << 8 | bytes[2] << 16 | std::uint32_t{bytes[3]} << 24) >> (place >> 32) % 8;
    windows.fractions[column] = static_cast<std::int8_t>(place >> 24 ^ 0x80);
    windows.chips[0][column] = static_cast<std::int8_t>(chips);
    windows.chips[1][column] = static_cast<std::int8_t>(chips >> 8);
    windows.chips[2][column] = static_cast<std::int8_t>(chips >> 16);
  }
  windows.chips_per_sample = chips_per_sample;
  windows.columns = columns;
}

void LongReplica::write_masks(const Windows& windows, double offset_chips, Masks& masks) {
  HWY_DYNAMIC_DISPATCH(choose_chips)(windows, window_lead_chips + offset_chips, masks.data());
}

}  // namespace perigee::dsp
#endif
