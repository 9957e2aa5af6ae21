#pragma once

#include <array>
#include <optional>

#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// The state vector and L1 clock of an SBAS satellite, from message type 9 (RTCA DO-229).
struct SbasEphemeris {
  SatelliteId satellite;
  int issue = 0;  // IODN
  GpsTime transmitted;

  GpsTime toe;  // t0
  Position<Itrf> position;
  Velocity<Itrf> velocity;
  /// The whole of it, in the Earth's frame.
  std::array<double, 3> acceleration_mps2{};

  double clock_offset_s = 0;  // aGf0
  double clock_drift = 0;     // aGf1

  /// URA. Empty if the satellite is not for ranging, as EGNOS's are not: its position may then be only nominal.
  std::optional<double> accuracy_m;
  /// RINEX's bits: the four of message type 17, then one for not having them. Empty if not known.
  std::optional<int> health;

  bool operator==(const SbasEphemeris&) const = default;

  [[nodiscard]] bool usable() const;
  [[nodiscard]] bool covers(GpsTime time) const;
  /// At any time, covered or not.
  [[nodiscard]] SatelliteState state(GpsTime time) const;
};

}  // namespace perigee::nav
