#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// The L1 messages of SBAS, as far as ranging needs them: corrections and integrity are not read. The time in type 12
// has not been checked against the air, because EGNOS leaves it empty.

inline constexpr int sbas_message_bits = 250;
inline constexpr int sbas_message_s = 1;

/// Checks 250 decoded bits of either polarity. Cheap enough to try at every bit.
[[nodiscard]] std::optional<CheckedFrame> check_sbas_message(BitView received);

[[nodiscard]] int sbas_message_type(const CheckedFrame& message);

/// The GPS second of the message's start modulo 3, which its preamble tells.
[[nodiscard]] int sbas_second_modulo_3(const CheckedFrame& message);

/// Types 9 and 17 have only a time of day. Until a type 12 tells the time, which most providers' never do, the decoder
/// takes its `reference` for the present, so that must be right to some hours. No message names its sender.
[[nodiscard]] std::unique_ptr<MessageDecoder> make_sbas_decoder(SatelliteId satellite);

/// The message sent from `start`, a whole second: types 12 and 9 open every 32 s, and null messages fill the rest.
/// Throws a `DataError` if a value does not fit its field.
[[nodiscard]] Bits encode_sbas_message(GpsTime start, const SbasEphemeris& ephemeris);

[[nodiscard]] SbasEphemeris rounded_to_sbas(const SbasEphemeris& ephemeris);

}  // namespace perigee::nav
