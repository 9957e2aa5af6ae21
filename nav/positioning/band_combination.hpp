#pragma once

#include <span>
#include <vector>

#include "core/signal.hpp"
#include "nav/estimation/least_squares.hpp"
#include "nav/positioning/point_solution.hpp"

namespace perigee::nav {

/// A pseudorange less all that is modelled.
struct SignalResidual {
  ObservationCode code;
  double carrier_hz = 0;
  double residual_m = 0;
  /// Of the errors that the satellite's other signals do not share.
  double sigma_m = 0;
};

struct SatelliteResiduals {
  SatelliteId satellite;
  /// The most trusted comes first.
  std::vector<SignalResidual> signals;
  /// Of the model's delay on L1.
  double ionosphere_sigma_m = 0;
};

/// How far a receiver's ranges may be offset from each other.
struct OffsetSigmas {
  /// Between the systems' times.
  double system_m = 20;
  /// Between two carriers, for which a front end has filters and converters of their own.
  double band_m = 3000;
  /// Between any two signals, on top of those.
  double signal_m = 5;
  /// From one GLONASS channel to the next.
  double channel_m = 0.5;
};

/// The signals of an epoch as one range for each satellite, so that a fit's size and its faults go by satellites.
///
/// Each range is the best linear estimate, given the signals' noise and the doubt in the ionosphere's model. It runs
/// from a weighted mean, where the model is good, to the ionosphere-free combination. The differences between a
/// satellite's signals are independent of it, and go into `knowledge`, so nothing is lost.
struct CombinedRanges {
  /// In the order of the satellites. The partials are by the offsets.
  std::vector<Equation> ranges;
  /// What is known of the offsets before any geometry is used: as many equations as there are offsets.
  std::vector<Equation> knowledge;
  /// The first of the offsets. The rest are GLONASS's slopes over its channels.
  std::vector<SignalKind> offset_signals;
  /// The signal that has no offset, and so defines the clock: GPS's first, if there is one.
  SignalKind reference;
  /// They disagree with the other signals of their satellites, and are left out.
  std::vector<SatelliteSignal> excluded;
};

/// Of one satellite or more, each with one signal or more.
[[nodiscard]] CombinedRanges combine_bands(std::vector<SatelliteResiduals> satellites, const OffsetSigmas& sigmas);

}  // namespace perigee::nav
