#pragma once

#include <cstdint>

#include "nav/messages/message.hpp"

namespace perigee::nav {

// The modern messages of GPS and QZSS. The encoders take group delays from `Ephemeris::delays`, want toc equal to toe,
// and throw a `DataError` if a value does not fit its field.

inline constexpr int cnav_message_bits = 300;

enum class CnavSignal : std::uint8_t { l2c, l5 };

[[nodiscard]] constexpr int cnav_message_s(CnavSignal signal) { return signal == CnavSignal::l2c ? 12 : 6; }

/// Checks 300 decoded bits of either polarity. Cheap enough to try at every bit.
[[nodiscard]] std::optional<CheckedFrame> check_cnav_message(BitView received);

/// Gives no ephemeris until a type 30 has told the group delays.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_cnav_decoder(SatelliteId satellite, CnavSignal signal);

/// The message sent from `start`: types 10, 11, 30 and 33 in turn, as GPS does. Given almanacs, every other type 33
/// gives way to a type 37 with the next of them.
[[nodiscard]] Bits encode_cnav_message(GpsTime start, CnavSignal signal, const Ephemeris& ephemeris,
                                       const SystemParameters& parameters, Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_cnav(const Ephemeris& ephemeris);

/// A frame of CNAV-2 is its three subframes joined: the 9 bits of TOI, then 600 and 274 that each end in their CRC.
inline constexpr int cnav2_frame_bits = 9 + 600 + 274;
inline constexpr int cnav2_frame_s = 18;

/// The bits must be upright, as they are with the pilot's phase.
[[nodiscard]] std::optional<CheckedFrame> check_cnav2_frame(BitView received);

[[nodiscard]] std::unique_ptr<MessageDecoder> make_cnav2_decoder(SatelliteId satellite);

/// The frame sent from `start`. Subframe 3 is page 1, or given almanacs every other time page 4.
[[nodiscard]] Bits encode_cnav2_frame(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                      Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_cnav2(const Ephemeris& ephemeris);

}  // namespace perigee::nav
