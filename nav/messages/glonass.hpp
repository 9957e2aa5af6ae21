#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// GLONASS's strings. They start at multiples of their length in Moscow time, which has leap seconds, so from GPS time
// they are offset by those. The odd string that holds a leap second is neither read nor sent. The encoders throw a
// `DataError` if a value does not fit its field.

/// The data bits of L1OF and L2OF, without the relative code, the meander and the time mark. So they have no polarity.
inline constexpr int glonass_string_bits = 85;
inline constexpr int glonass_string_s = 2;

/// The Hamming code only detects here, up to three errors. Noise passes once in 500 tries, so find the time mark first.
[[nodiscard]] std::optional<CheckedFrame> check_glonass_string(BitView received);

/// A receiver knows the frequency channel before the slot, so a `satellite` of number 0 stands for any. It needs
/// `CheckedFrame::frames_since_previous`. Strings 1 to 5 in any order give the ephemeris, which takes 10 to 30 s, or up
/// to 38 s across a quarter of an hour. From then on every string tells the time.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_glonass_decoder(SatelliteId satellite, int channel);

/// The string sent from `start`. The almanacs of slots 1 to 24 come round every 150 s.
[[nodiscard]] Bits encode_glonass_string(GpsTime start, const GlonassEphemeris& ephemeris,
                                         const SystemParameters& parameters, Almanacs almanacs = {});

[[nodiscard]] GlonassEphemeris rounded_to_glonass(const GlonassEphemeris& ephemeris);

// L3OC. The layout of its strings 10, 11 and 12 is known from one public decoder only and has not been checked against
// bits from the air. Nor has it been confirmed that TS is the start of its own string, or that the clock, unlike its
// rates, is sent negated. Other strings tell only the time. The antenna's offset and the time scales are not read.

inline constexpr int l3oc_string_bits = 300;
inline constexpr int l3oc_string_s = 3;

/// Checks 300 decoded bits of either polarity. Cheap enough to try at every bit.
[[nodiscard]] std::optional<CheckedFrame> check_l3oc_string(BitView received);

/// Tells the time once a string 10 has given the date.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_l3oc_decoder(SatelliteId satellite);

/// The string sent from `start`: 10, 11 and 12 open every 18 s, and empty ones of type 0 stand in for the almanac.
[[nodiscard]] Bits encode_l3oc_string(GpsTime start, const GlonassEphemeris& ephemeris);

[[nodiscard]] GlonassEphemeris rounded_to_l3oc(const GlonassEphemeris& ephemeris);

}  // namespace perigee::nav
