#pragma once

#include <optional>
#include <vector>

#include "dsp/modulation/constellation.hpp"
#include "dsp/modulation/stand_in.hpp"
#include "dsp/signal_table.hpp"
#include "sim/scenario/sample_settings.hpp"

namespace perigee::sim {

/// Where a row's chips go in the index of a constellation: one bit each, or zero for what the row has not.
struct RowInputs {
  SignalId signal;
  unsigned data = 0;
  unsigned pilot = 0;
  /// Set in the chips in which `gate` is open.
  unsigned turn = 0;
  /// A time multiplex has two turns, so each subcarrier's gate is this one, its opposite, or always open.
  dsp::Gate gate;
};

struct SquareWave {
  double frequency_hz;
  /// A quarter for a cosine.
  double lead_cycles = 0;
};

/// All that one satellite sends on one carrier through one modulator, as a function of binary inputs.
struct Waveform {
  /// A satellite that sends this signal sends the waveform.
  SignalId signal{};
  /// Wave n is input n. They keep the last row's time.
  std::vector<SquareWave> waves;
  /// The first gives the carrier and the power: its amplitude in `points` is one.
  std::vector<RowInputs> rows;
  /// The carrier lies midway between those of the two rows instead, and the first wave makes up the difference.
  bool has_sidebands = false;
  const dsp::StandIn* stand_in = nullptr;
  unsigned stand_in_input = 0;
  dsp::Constellation points;

  [[nodiscard]] double power() const;
  /// From the carrier to the far side of the outermost main lobe.
  [[nodiscard]] double reach_hz() const;
};

/// What carries these signals. A signal with sidebands takes their place. With `multiplex`, those that share an
/// amplifier with encrypted ones come as its constant envelope.
[[nodiscard]] std::vector<Waveform> waveforms_of(const std::vector<SignalId>& signals, bool multiplex);

/// The cause and the cure, if an encrypted component's main lobes would fold onto the open signals.
[[nodiscard]] std::optional<std::string> multiplex_fault(const SampleSettings& band,
                                                         const std::vector<Waveform>& waveforms);

}  // namespace perigee::sim
