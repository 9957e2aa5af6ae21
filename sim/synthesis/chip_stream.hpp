#pragma once

#include <memory>

#include "sim/synthesis/symbol_stream.hpp"
#include "sim/synthesis/waveform.hpp"

namespace perigee::sim {

// Chips and periods count from a whole second of the satellite's clock, at which every code period starts.

/// A row's chips over some periods, with its symbols and secondary codes. Any thread may read it.
struct OpenChips {
  /// The primary codes, as long as the longer one.
  std::shared_ptr<const std::vector<std::uint8_t>> table;
  std::uint32_t period_chips;
  std::uint32_t first_period;
  struct Period {
    std::uint32_t table_start;
    std::uint8_t flips;
  };
  std::vector<Period> periods;

  /// May write `chip_overrun` bytes more.
  void write(std::uint32_t first_chip, std::span<std::uint8_t> chips) const;
};

struct StandInChips {
  const dsp::StandIn* stand_in;
  int prn;
  std::int64_t second;
  unsigned input;

  void write(std::uint32_t first_chip, std::span<std::uint8_t> chips) const;
};

/// What one satellite sends for one row, as bits of a waveform's index. The store must outlive it.
class ChipStream {
 public:
  ChipStream(const RowInputs& inputs, SatelliteId satellite, int prn, const nav::BroadcastStore& on_air);

  /// Of the periods that hold these times after `second`, which counts from the origin of GPS time.
  [[nodiscard]] OpenChips plan(std::int64_t second, double from_s, double to_s);

 private:
  RowInputs inputs_;
  const dsp::Signal* row_;
  SymbolStream symbols_;
  Bits data_secondary_;
  Bits pilot_secondary_;
  std::shared_ptr<const std::vector<std::uint8_t>> table_;
};

}  // namespace perigee::sim
