#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

inline constexpr int lnav_subframe_bits = 300;
inline constexpr int lnav_subframe_s = 6;

/// Checks 300 received bits of either polarity. Cheap enough to try at every bit; noise passes once in 1e22 tries.
[[nodiscard]] std::optional<CheckedFrame> check_lnav_subframe(BitView received);

/// For GPS and QZSS.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_lnav_decoder(SatelliteId satellite);

/// The 300 bits sent from `start`, a multiple of 6 s. Given Klobuchar parameters, page 18 of subframe 4 comes in its
/// turn, 528 s into every 750 s of the week, or for QZSS 48 s into every minute. GPS's almanacs have their own
/// pages, and QZSS's take turns in subframe 5. All other pages are dummies.
/// Throws a `DataError` if a value does not fit its field.
[[nodiscard]] Bits encode_lnav_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                        Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_lnav(const Ephemeris& ephemeris);

}  // namespace perigee::nav
