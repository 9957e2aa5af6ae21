#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

/// Without the sync word and the six tail bits of the convolutional code.
inline constexpr int fnav_page_bits = 238;
inline constexpr int fnav_page_s = 10;

/// Checks a page of Galileo E5a, of either polarity.
[[nodiscard]] std::optional<CheckedFrame> check_fnav_page(BitView received);

[[nodiscard]] std::unique_ptr<MessageDecoder> make_fnav_decoder(SatelliteId satellite);

/// The page sent from `start`, in the nominal order. The clock goes as it is given, whichever
/// pair of signals it refers to. Throws a `DataError` if a value does not fit its field.
[[nodiscard]] Bits encode_fnav_page(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                    Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_fnav(const Ephemeris& ephemeris);

}  // namespace perigee::nav
