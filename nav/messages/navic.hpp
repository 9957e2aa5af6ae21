#pragma once

#include "nav/messages/message.hpp"

namespace perigee::nav {

// NavIC's message on L5 and S. The layout is that on which several public decoders agree; it has not been checked
// against bits from the air. The almanac's is from one of them. The ionosphere grid is not read.

/// Without the sync word and the six tail bits of the convolutional code.
inline constexpr int navic_subframe_bits = 286;
inline constexpr int navic_subframe_s = 12;

[[nodiscard]] std::optional<CheckedFrame> check_navic_subframe(BitView received);

[[nodiscard]] std::unique_ptr<MessageDecoder> make_navic_decoder(SatelliteId satellite);

/// The subframe sent from `start`. Subframe 3 has the ionosphere's coefficients and 4 has UTC, or in every other frame
/// the next almanac, if there are any.
/// Throws a `DataError` if a value does not fit its field.
[[nodiscard]] Bits encode_navic_subframe(GpsTime start, const Ephemeris& ephemeris, const SystemParameters& parameters,
                                         Almanacs almanacs = {});

[[nodiscard]] Ephemeris rounded_to_navic(const Ephemeris& ephemeris);

}  // namespace perigee::nav
