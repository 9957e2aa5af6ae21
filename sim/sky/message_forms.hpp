#pragma once

#include <optional>
#include <variant>

#include "core/message_id.hpp"
#include "nav/products/broadcast_store.hpp"
#include "sim/errors/hardware_delays.hpp"

namespace perigee::sim {

using AnyEphemeris = std::variant<nav::Ephemeris, nav::GlonassEphemeris, nav::SbasEphemeris>;

[[nodiscard]] nav::SatelliteState state_of(const AnyEphemeris& ephemeris, GpsTime time);
[[nodiscard]] bool lasts(const AnyEphemeris& ephemeris, GpsTime from, GpsTime to);

/// Empty for a message without Keplerian elements.
[[nodiscard]] std::optional<nav::EphemerisKind> kind_of(MessageId message);

/// The same orbit and clock about another time. A BeiDou GEO's orbit must then be fitted anew.
[[nodiscard]] nav::Ephemeris referred_to(nav::Ephemeris ephemeris, GpsTime toe);

/// An ephemeris of a system's first message as `kind` says it, rounded. The modern messages get inter-signal
/// corrections that go with its group delays.
[[nodiscard]] nav::Ephemeris in_message(const nav::Ephemeris& first, nav::EphemerisKind kind);

/// By its system's first message.
[[nodiscard]] AnyEphemeris rounded(const AnyEphemeris& first);

/// How much later than the clock of the first message each code leaves: exactly what the messages made from this
/// ephemeris tell. A signal of which none tells has no delay of its own.
[[nodiscard]] BySignal code_delays_s(const AnyEphemeris& first);

}  // namespace perigee::sim
