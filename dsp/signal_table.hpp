#pragma once

#include <bit>
#include <complex>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/bits.hpp"
#include "core/message_id.hpp"
#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "core/signal_id.hpp"

namespace perigee::dsp {

/// A time multiplex: the chips in which something is sent, as a pattern that repeats from the start of the code.
struct Gate {
  int pattern_chips = 1;
  /// Bit n stands for chip n of the pattern.
  std::uint64_t open_chips = 1;

  [[nodiscard]] bool is_open(std::size_t chip) const { return (open_chips >> chip % pattern_chips & 1) != 0; }
  [[nodiscard]] double duty() const { return std::popcount(open_chips) / static_cast<double>(pattern_chips); }
};

/// A square wave that starts each chip at +1. One slot per chip is plain BPSK, two are BOC(1,1), twelve BOC(6,1).
struct Subcarrier {
  int slots_per_chip = 1;
  /// While the gate is open. It is imaginary for a part that is sent in quadrature with the rest.
  std::complex<double> amplitude = 1;
  Gate gate;

  [[nodiscard]] double power() const { return std::norm(amplitude) * gate.duty(); }
};

/// Primary code x secondary code x symbol, on a sum of subcarriers whose powers add up to one.
struct Component {
  /// A chip for each of the signal's. Where two components take turns, each fills the other's turns with repeats.
  Bits (*primary_code)(int prn) = nullptr;
  /// One chip for each code period. Null if there is none.
  Bits (*secondary_code)(int prn) = nullptr;
  /// Its share of the signal, whose power is one. The phase is relative to RINEX's reference signal for the band.
  std::complex<double> amplitude = 1;
  /// The strongest comes first, and is the only one that a narrow band holds.
  std::vector<Subcarrier> subcarriers{Subcarrier{}};
  /// How many of the signal's code periods the primary code lasts.
  int periods_per_code = 1;

  /// Empty if there is none.
  [[nodiscard]] Bits secondary_chips(int prn) const { return secondary_code ? secondary_code(prn) : Bits{}; }
};

struct PrnRange {
  int first;
  int last;

  [[nodiscard]] bool holds(int prn) const { return first <= prn && prn <= last; }
};

/// One row of the signal table: all that acquisition, tracking and synthesis know about a signal.
struct Signal {
  SignalId id;
  std::string_view name;
  System system;
  /// Those that are searched. With frequency channels, the channel's number stands for the PRN everywhere.
  PrnRange prns;
  /// Of the tracked component.
  ObservationCode observation_code;
  double carrier_hz;
  /// A band narrower than this, centred on the carrier, holds too little of the signal to track it.
  double min_bandwidth_hz;
  double chip_rate_hz;
  int code_length;
  MessageId message;
  int periods_per_symbol;
  Component data;
  std::optional<Component> pilot;

  /// From one frequency channel to the next. Zero where the satellites share a carrier.
  double channel_spacing_hz = 0;
  /// The signals that this one is the coherent sum of, each on its own carrier and with its own components. The code,
  /// message and components of this row are then those of the first.
  std::vector<SignalId> sidebands;
  /// Every satellite of the system sends it, so one that does not show on it need not be searched on the others.
  bool sent_by_all = false;
  /// PRNs that other systems send with codes of the same family, on the same carrier.
  std::vector<PrnRange> bystander_prns;

  [[nodiscard]] bool has_channels() const { return channel_spacing_hz != 0; }
  [[nodiscard]] double period_s() const { return code_length / chip_rate_hz; }
  [[nodiscard]] double symbol_s() const { return periods_per_symbol * period_s(); }
  /// The component that the loops follow, and whose C/N0 the receiver reports.
  [[nodiscard]] const Component& tracked() const { return pilot ? *pilot : data; }
  /// The tracked one first.
  [[nodiscard]] std::vector<const Component*> components() const {
    return pilot ? std::vector{&*pilot, &data} : std::vector{&data};
  }
  /// As RINEX numbers it. Not for a frequency channel, whose satellite only its message tells.
  [[nodiscard]] SatelliteId satellite(int prn) const;
};

using Signals = std::vector<const Signal*>;

[[nodiscard]] std::span<const Signal> signal_table();
[[nodiscard]] Signals all_signals();
[[nodiscard]] const Signal& signal_of(SignalId id);
/// The row as one satellite sends it: on the carrier of its frequency channel, or with the message of its orbit.
[[nodiscard]] const Signal& signal_of(SignalId id, int prn);
/// Throws a `UsageError` that lists the names if there is no such signal.
[[nodiscard]] const Signal& signal_named(std::string_view name);

}  // namespace perigee::dsp
