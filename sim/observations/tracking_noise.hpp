#pragma once

#include "dsp/signal_table.hpp"
#include "sim/scenario/receiver_settings.hpp"

namespace perigee::sim {

/// The thermal noise of a delay loop and a phase loop, without their squaring losses.
struct TrackingNoise {
  TrackingNoise(const dsp::Signal& signal, const ObservationSettings& settings);

  /// What the component that a receiver follows, and whose C/N0 it reports, has of the signal's power.
  double tracked_share_db;
  // Standard deviations at a C/N0 of one hertz. They go with its inverse root.
  double code_m;
  double phase_cycles;
  double doppler_hz;
};

}  // namespace perigee::sim
