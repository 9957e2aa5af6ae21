#pragma once

#include <optional>
#include <span>

#include "nav/messages/message.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::sdr {

/// The broadcast data that the receiver has: what it decoded, and that together with what it was given.
class OrbitBook {
 public:
  explicit OrbitBook(nav::BroadcastStore given) : all_(std::move(given)) {}

  /// True if the frames held a new ephemeris or parameter. Orbits of another era than `now` were dated by a guess that
  /// has since been corrected, and are dropped: their satellites repeat them.
  bool take(std::span<const nav::Decoded> frames, GpsTime now);

  [[nodiscard]] const nav::BroadcastStore& all() const { return all_; }
  [[nodiscard]] const nav::BroadcastStore& decoded() const { return decoded_; }

 private:
  nav::BroadcastStore all_;
  nav::BroadcastStore decoded_;
};

/// The median time of a store's ephemerides or, without any, of its almanacs. Empty if it has neither.
[[nodiscard]] std::optional<GpsTime> middle_time(const nav::BroadcastStore& store);

}  // namespace perigee::sdr
