#pragma once

#include "sdr/search/scout.hpp"

namespace perigee::sdr {

struct Survey {
  /// By signal, then by PRN.
  std::vector<dsp::Detection> detections;
  Sightings sightings;
  /// The one asked for, unless the Dopplers show an orbit.
  Dynamics dynamics;
  /// How many satellites known orbits placed, so that they needed a narrow search or none.
  int predicted = 0;
};

enum class Depth : std::uint8_t {
  /// Enough to start a receiver, whose later searches find the rest.
  brisk,
  /// For a sky that seemed empty.
  thorough,
  /// Every signal of every satellite, since no other search will follow.
  census
};

/// Scouts for the oscillator's error, and then tries every satellite at the frequencies that this leaves. A satellite
/// that one signal has shown hands over to its others.
[[nodiscard]] Survey survey_sky(const FrontEnd& front_end, const Signals& signals, SearchSettings settings, Depth depth,
                                const Predictor& predictor = {});

}  // namespace perigee::sdr
