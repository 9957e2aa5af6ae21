#pragma once

namespace perigee::dsp {

struct TrackingSettings {
  static constexpr double max_coherent_s = 0.02;

  /// One-sided noise bandwidths.
  double pll_bandwidth_hz = 18;
  double dll_bandwidth_hz = 0.25;
  /// The longest coherent sum, once the symbol edges or the secondary code are known.
  double coherent_s = 0.01;
};

}  // namespace perigee::dsp
