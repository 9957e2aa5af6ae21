#pragma once

#include <variant>

#include "sim/synthesis/chip_stream.hpp"
#include "sim/synthesis/cubic.hpp"
#include "sim/synthesis/modulator.hpp"
#include "sim/synthesis/sample_clock.hpp"

namespace perigee::sim {

/// One waveform of one satellite throughout one leg. It depends on nothing that changes, so any thread may draw it.
/// Its cubics take true time from the leg's start. Those named `sent_s` give the satellite's, from a whole second.
struct Emission {
  struct Code {
    std::variant<OpenChips, StandInChips> chips;
    double rate_hz;
    Cubic sent_s;
  };

  const Waveform* waveform;
  const PointTable* points;
  float amplitude;
  Beat beat;
  /// Grows with the range.
  Cubic delay_cycles;
  Cubic waves_sent_s;
  std::vector<Code> codes;

  /// `to` is the moment of the next tile's first sample.
  void add_to(Tile& tile, Moment from, Moment to) const;
};

}  // namespace perigee::sim
