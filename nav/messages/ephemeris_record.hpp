#pragma once

#include "nav/products/ephemeris.hpp"

namespace perigee::nav {

/// B-CNAV's SatType.
[[nodiscard]] int beidou_orbit_type(SatelliteId satellite, double sqrt_a);

/// An ephemeris as F/NAV, CNAV, BeiDou and NavIC say it: in the system's own time, and with some values in other forms.
struct EphemerisRecord : Ephemeris {
  /// From the message's reference values.
  double axis_offset_m = 0;
  double node_rate_offset_radps = 0;
  /// B-CNAV's, which picks the reference axis.
  int orbit_type = 0;
  /// URA or SISA.
  int accuracy_index = 0;

  /// `ephemeris` may come from another message of the system, of whose health only good or bad carries over.
  /// Throws a `DataError` if the message cannot say it.
  [[nodiscard]] static EphemerisRecord from(const Ephemeris& ephemeris, EphemerisKind kind);
  /// To read fields into.
  [[nodiscard]] static EphemerisRecord blank(SatelliteId satellite, EphemerisKind kind, GpsTime own_time);

  [[nodiscard]] Ephemeris ephemeris() const;
};

}  // namespace perigee::nav
