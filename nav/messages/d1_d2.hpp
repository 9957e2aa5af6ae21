#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// BeiDou's messages on B1I, B2I and B3I. A subframe here is its 300 bits de-interleaved: each word has its data and
// then its parity, which belongs to the channel coding. The checks do not look at it and the encoders leave it zero.
// Frames start at multiples of their length in BeiDou time, which is 14 s behind GPS time. The encoders throw a
// `DataError` if a value does not fit its field. The almanacs of satellites 1 to 30 come in every round of the pages,
// and those of the others in every third. Their health is neither read nor sent.

inline constexpr int d1_d2_subframe_bits = 300;
inline constexpr int d1_subframe_s = 6;
/// Of five subframes.
inline constexpr int d2_frame_s = 3;

/// Checks the preamble, of either polarity, and that the subframe's number and time agree. Noise passes once in
/// 50 000 tries, or for D2 once in 10 000, so it is the BCH decoder that must vouch for the bits.
[[nodiscard]] std::optional<CheckedFrame> check_d1_subframe(BitView received);
[[nodiscard]] std::optional<CheckedFrame> check_d2_subframe(BitView received);

/// From 1 to 5.
[[nodiscard]] int d1_d2_subframe_id(const CheckedFrame& subframe);

/// Neither message names its sender. Having no issue numbers either, they give an ephemeris only from an unbroken 30 s.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_d1_decoder(SatelliteId satellite);
/// Only subframe 1 starts on a whole second, so only it tells the time.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_d2_decoder(SatelliteId satellite);

/// UTC comes in its turn, in the tenth frame of every twelve minutes.
[[nodiscard]] Bits encode_d1_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                      Almanacs almanacs = {});
/// All five subframes. UTC comes in the 102nd frame of every six minutes.
[[nodiscard]] Bits encode_d2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                   Almanacs almanacs = {});

/// The two have the same steps.
[[nodiscard]] Ephemeris rounded_to_d1_d2(const Ephemeris& ephemeris);

}  // namespace perigee::nav
