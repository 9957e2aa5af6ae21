#pragma once

#include "core/bits.hpp"
#include "dsp/signal_table.hpp"
#include "nav/messages/e6.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::sim {

/// The symbols of one satellite's message, on its real schedule.
///
/// Each set of frames that makes an ephemeris sends the one that was on the air when the set began, by `transmitted`:
/// of the message's own kind if one covers that time, or else of another, as `nav::as_broadcast` converts it. Where
/// none covers it, the nearest is sent. On L1OF and L2OF it changes only on a quarter of an hour.
///
/// The almanacs are the store's, or else made from its ephemerides.
class SymbolStream {
 public:
  /// `row` is the satellite's own, which differs for BeiDou's geostationary ones. It and the store must outlive this.
  SymbolStream(const dsp::Signal& row, SatelliteId satellite, const nav::BroadcastStore& on_air);

  /// Symbols are counted from the origin of GPS time, by the satellite's clock, and may be asked for in any order.
  /// Throws a `DataError` if the store has no ephemeris that the message can say.
  [[nodiscard]] std::uint8_t at(std::int64_t index) {
    if (index < frame_start_ || index >= frame_start_ + std::ssize(frame_)) encode_frame_holding(index);
    return frame_[index - frame_start_];
  }

 private:
  void encode_frame_holding(std::int64_t index);

  const dsp::Signal* signal_;
  SatelliteId satellite_;
  const nav::BroadcastStore* on_air_;
  std::vector<nav::Almanac> almanacs_;
  Bits frame_;
  std::int64_t frame_start_ = 0;
};

/// What E6-B sends from a second of GPS time. It has the shape of a HAS page in test mode, and noise for content.
[[nodiscard]] nav::HasPage simulated_has_page(SatelliteId satellite, std::int64_t second);

}  // namespace perigee::sim
