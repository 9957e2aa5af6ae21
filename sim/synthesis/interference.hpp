#pragma once

#include "sim/synthesis/sample_clock.hpp"
#include "sim/synthesis/tile.hpp"

namespace perigee::sim {

/// One interferer throughout one leg.
struct Jamming {
  const Interferer* source;
  float amplitude;
  Beat beat;
  /// Of the leg's start, in true time from the scenario's, where the first pulse begins.
  double elapsed_s;

  /// `to` is the moment of the next tile's first sample.
  void add_to(Tile& tile, Moment from, Moment to) const;
};

}  // namespace perigee::sim
