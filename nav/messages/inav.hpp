#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

/// Without the six tail bits of the convolutional code.
inline constexpr int inav_part_bits = 114;
inline constexpr int inav_page_s = 2;

/// Checks the two parts of a page, both of either polarity, and gives its 128-bit word. Alert pages give nothing.
[[nodiscard]] std::optional<CheckedFrame> check_inav_page(BitView even, BitView odd);

/// For E1-B and E5b. Reads words 0 to 10 and passes over the others.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_inav_decoder(SatelliteId satellite);

struct InavPage {
  Bits even;
  Bits odd;
};

/// The E1-B page sent from `start`, an odd second, in the nominal order of words. Spare words stand in for words 16
/// to 20. Throws a `DataError` if a value does not fit its field.
[[nodiscard]] InavPage encode_inav_page(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                        Almanacs almanacs = {});

/// The same for E5b, whose pages start at even seconds and have an order of their own.
[[nodiscard]] InavPage encode_e5b_inav_page(GpsTime start, const Ephemeris& ephemeris,
                                            const SystemParameters& parameters, Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_inav(const Ephemeris& ephemeris);

}  // namespace perigee::nav
