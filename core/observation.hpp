#pragma once

#include <optional>
#include <vector>

#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "core/time.hpp"

namespace perigee {

/// What a receiver measured on one signal of one satellite, with RINEX's signs: the phase grows with the range, and
/// the Doppler is positive while the satellite approaches.
struct Observation {
  SatelliteId satellite;
  ObservationCode code;
  double carrier_hz = 0;
  std::optional<double> pseudorange_m;
  std::optional<double> phase_cycles;
  std::optional<double> doppler_hz;
  std::optional<double> cn0_dbhz;
  /// The phase may have slipped since this signal's previous phase.
  bool lock_lost = false;
  /// The phase may be off by half a cycle.
  bool half_cycle_open = false;

  bool operator==(const Observation&) const = default;
};

struct ObservationEpoch {
  /// The reading of the receiver's clock.
  GpsTime time;
  /// Ordered by satellite, then by code.
  std::vector<Observation> observations;

  bool operator==(const ObservationEpoch&) const = default;
};

}  // namespace perigee
