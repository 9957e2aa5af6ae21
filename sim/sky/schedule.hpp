#pragma once

#include "nav/products/ephemeris.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::sim {

/// One turn of a satellite's ephemeris on the air.
struct Slot {
  /// Counts the turns since the origin of GPS time.
  std::int64_t number = 0;
  GpsTime begin;
  GpsTime end;
  GpsTime toe;
};

/// The message that every satellite of a system sends. It means nothing for GLONASS and SBAS.
[[nodiscard]] nav::EphemerisKind first_kind(System system);

/// The turn that holds `time`, on the system's real schedule and in its own time scale.
[[nodiscard]] Slot slot_at(System system, nav::EphemerisKind kind, GpsTime time);

/// What an ephemeris is fitted to.
[[nodiscard]] nav::TimeSpan fit_span(System system, GpsTime toe);

/// Gives the ephemeris the IODE and IODC of its turn.
void number_issue(const Slot& slot, nav::Ephemeris& ephemeris);

}  // namespace perigee::sim
