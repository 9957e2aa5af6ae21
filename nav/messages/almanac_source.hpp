#pragma once

#include "nav/messages/almanac_record.hpp"
#include "nav/messages/block.hpp"
#include "nav/messages/message.hpp"

namespace perigee::nav {

/// What an encoder fills its places for Keplerian almanacs from. It refers them all to one toa, as the systems do.
class AlmanacSource {
 public:
  /// `bad_health` is what the message says of an unhealthy satellite.
  AlmanacSource(Almanacs almanacs, System system, GpsTime now, int toa_step_s, int bad_health);

  /// A record with only the toa.
  [[nodiscard]] AlmanacRecord epoch() const;
  /// Empty if there is none of that satellite.
  [[nodiscard]] std::optional<AlmanacRecord> record(int number) const;
  /// The number of the satellite whose turn it is, when all go round. Zero if there are none.
  [[nodiscard]] int number_in_turn(int turn) const;

  /// Leaves the frame as it is if the satellite has no almanac, or an orbit that the fields cannot say, as the two
  /// eccentric ones of Galileo have.
  bool write(const Blocks<AlmanacRecord>& place, BitSpan frame, int number) const;

 private:
  Almanacs almanacs_;
  System system_;
  GpsTime toa_;
  int bad_health_;
};

}  // namespace perigee::nav
