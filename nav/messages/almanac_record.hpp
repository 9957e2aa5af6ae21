#pragma once

#include "nav/products/almanac.hpp"

namespace perigee::nav {

/// A Keplerian almanac as it is sent: in the system's own time, with the node at the start of the week, and without
/// the reference values.
struct AlmanacRecord : Almanac {
  int number = 0;
  /// Zero is healthy.
  int health_bits = not_told;
  /// B-CNAV's.
  int orbit_type = 0;

  static constexpr int not_told = -1;

  /// But for the health, which each message says in its own way.
  [[nodiscard]] static AlmanacRecord from(const Almanac& almanac);
  /// Empty for a place that holds no satellite.
  [[nodiscard]] std::optional<Almanac> almanac(System system) const;
};

}  // namespace perigee::nav
