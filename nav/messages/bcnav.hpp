#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// BeiDou's modern messages, as their bits are before the LDPC code and without preambles. Frames start at multiples of
// their length in BeiDou time, which is 14 s behind GPS time. The encoders take group delays from `Ephemeris::delays`,
// and throw a `DataError` if a value does not fit its field. The accuracy and integrity indices are
// neither read nor sent. B-CNAV1's almanac has not been seen on the air, and B-CNAV3's is left out.

/// B1C's frame is its three subframes joined: PRN and SOH, then 600 and 264 bits that each end in their CRC.
inline constexpr int bcnav1_frame_bits = 14 + 600 + 264;
inline constexpr int bcnav1_frame_s = 18;

/// The bits must be upright, as they are with the pilot's phase.
[[nodiscard]] std::optional<CheckedFrame> check_bcnav1_frame(BitView received);
[[nodiscard]] std::unique_ptr<MessageDecoder> make_bcnav1_decoder(SatelliteId satellite);
/// Subframe 3 is page 1, or given almanacs every other time page 4.
[[nodiscard]] Bits encode_bcnav1_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                       Almanacs almanacs = {});
[[nodiscard]] Ephemeris rounded_to_bcnav1(const Ephemeris& ephemeris);

inline constexpr int bcnav2_frame_bits = 288;
inline constexpr int bcnav2_frame_s = 3;

[[nodiscard]] std::optional<CheckedFrame> check_bcnav2_frame(BitView received);
/// For B2a. Gives no ephemeris until a type 30 has told the group delays, which on the air is once a minute.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_bcnav2_decoder(SatelliteId satellite);
/// Types 10, 11, a clock and 40 (the next almanac) in turn, as on the air, but the clock is in types 30 and 34 only.
[[nodiscard]] Bits encode_bcnav2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                       Almanacs almanacs = {});
[[nodiscard]] Ephemeris rounded_to_bcnav2(const Ephemeris& ephemeris);

/// B2b's frame is the six symbols of the PRN and six reserved ones, which no code protects, and then the message.
inline constexpr int bcnav3_frame_bits = 12 + 486;
inline constexpr int bcnav3_frame_s = 1;

/// The bits must be upright. Passes the PPP-B2b frames of geostationary satellites too, which tell the decoder nothing.
[[nodiscard]] std::optional<CheckedFrame> check_bcnav3_frame(BitView received);
/// It takes two frames in a row to name another satellite, since one may be a symbol error.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_bcnav3_decoder(SatelliteId satellite);
/// Types 10 and 30 in turn. Wants toc equal to toe.
[[nodiscard]] Bits encode_bcnav3_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters);
[[nodiscard]] Ephemeris rounded_to_bcnav3(const Ephemeris& ephemeris);

}  // namespace perigee::nav
