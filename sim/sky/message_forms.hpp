#pragma once

#include <array>
#include <optional>
#include <variant>

#include "core/message_id.hpp"
#include "core/signal_id.hpp"
#include "nav/products/broadcast_store.hpp"

namespace perigee::sim {

using AnyEphemeris = std::variant<nav::Ephemeris, nav::GlonassEphemeris, nav::SbasEphemeris>;

[[nodiscard]] nav::SatelliteState state_of(const AnyEphemeris& ephemeris, GpsTime time);
[[nodiscard]] bool lasts(const AnyEphemeris& ephemeris, GpsTime from, GpsTime to);

/// Empty for a message without Keplerian elements.
[[nodiscard]] std::optional<nav::EphemerisKind> kind_of(MessageId message);

/// The same orbit and clock about another time. For a BeiDou GEO, whose elements' plane turns with toe, only nearly.
[[nodiscard]] nav::Ephemeris referred_to(nav::Ephemeris ephemeris, GpsTime toe);

/// An ephemeris of a system's first message as `kind` says it, rounded. The modern messages get inter-signal
/// corrections that go with its group delays, and want toe and toc equal and on their grid of 300 s.
[[nodiscard]] nav::Ephemeris in_message(const nav::Ephemeris& first, nav::EphemerisKind kind);

/// By `SignalId`: how much later than the clock of the system's first message each code leaves.
using CodeDelays = std::array<double, static_cast<std::size_t>(SignalId::navic_l5) + 1>;

/// Exactly what the messages made from this ephemeris tell. A signal of which none tells has no delay of its own.
[[nodiscard]] CodeDelays code_delays_s(const AnyEphemeris& first);

}  // namespace perigee::sim
