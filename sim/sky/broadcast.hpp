#pragma once

#include <map>

#include "core/reporter.hpp"
#include "sim/scenario/scenario.hpp"
#include "sim/sky/message_forms.hpp"

namespace perigee::sim {

struct Transmitter {
  /// The true orbit and clock.
  AnyEphemeris ephemeris;
  CodeDelays code_delays_s{};

  /// As the signal table and the code generators count. Empty if the satellite does not send the signal.
  [[nodiscard]] std::optional<int> prn(SignalId signal) const;
};

struct Sky {
  std::map<SatelliteId, Transmitter> transmitters;
  /// As a receiver decodes it.
  nav::BroadcastStore broadcast;
};

/// Throws a `DataError` if a satellite that was asked for, or a whole system, has no ephemeris for the time.
[[nodiscard]] Sky make_sky(const Scenario& scenario, Reporter& reporter);

}  // namespace perigee::sim
