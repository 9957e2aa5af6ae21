#pragma once

#include <vector>

#include "core/observation.hpp"
#include "nav/products/signal_ephemeris.hpp"

namespace perigee::nav {

struct CandidateSignal {
  Observation observation;
  /// The pseudorange less the group delay.
  double range_m = 0;
  /// Its tracking noise, as a multiple of L1 C/A's at 45 dB-Hz.
  double noise = 1;
  /// Of the delays that no message tells.
  double doubt_m = 0;
};

/// A satellite that may enter a fix.
struct Candidate {
  SatelliteId satellite;
  /// That of its lowest RINEX band. One orbit and clock serve all, or their differences would not be the ionosphere's.
  SignalEphemeris ephemeris;
  /// The healthy ones, and first those whose delay is told.
  std::vector<CandidateSignal> signals;
  /// The error of orbit and clock beyond what the message admits.
  double doubt_m = 0;
};

struct Candidates {
  std::vector<Candidate> usable;
  /// Satellites with a pseudorange, and those of them that have an ephemeris, healthy or not.
  std::size_t measured = 0;
  std::size_t with_ephemeris = 0;
};

[[nodiscard]] Candidates find_candidates(const ObservationEpoch& epoch, const BroadcastStore& store);

}  // namespace perigee::nav
