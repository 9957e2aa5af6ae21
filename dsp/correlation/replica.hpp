#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/correlation/baseband.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::dsp {

/// The subcarriers of a component that a band holds, scaled to unit power.
[[nodiscard]] std::vector<Subcarrier> subcarriers_within(const Signal& signal, const Component& component,
                                                         double bandwidth_hz);

/// If q chips take a whole number of samples, a sampled code moves only in steps of 1/q sample: 73 m at 4.092 Msps.
/// Spreading its edges evenly over one such step makes it move smoothly on average.
[[nodiscard]] double edge_spread_chips(double chips_per_sample, int code_length);

/// Masks hold only signs, so a code with a gate is the mean of two sequences, which cancel while the gate is shut.
[[nodiscard]] std::vector<Bits> sign_sequences(const Bits& code, Gate gate);

/// One period of a component's primary code, tabulated so finely that any code phase is only a choice of pointers.
///
/// The table is laid out like the `Baseband`: along one of its lines, entries are one column of samples apart.
class Replica {
 public:
  /// The code on one subcarrier: 0 for +1, and all ones for -1.
  struct Table {
    /// Conjugate, so that it turns a part in quadrature back into phase.
    std::complex<double> amplitude;
    std::vector<std::int8_t> masks;
  };

  Replica(const Signal& signal, const Component& component, int prn, const Baseband& baseband);

  [[nodiscard]] std::span<const Table> tables() const { return tables_; }
  /// The nominal code rate, which the tables assume.
  [[nodiscard]] double chips_per_sample() const { return chips_per_sample_; }
  [[nodiscard]] double chips_per_entry() const { return chips_per_sample_ * Baseband::rows / lines_; }
  /// Code phases are rounded to steps of this size.
  [[nodiscard]] double chips_per_step() const { return chips_per_entry() / Baseband::rows; }

  /// Early to late: a sample resolves all that the band holds, and the spread of the edges blurs the peak further.
  [[nodiscard]] double tap_spacing_chips() const {
    return std::clamp(chips_per_sample_ + edge_spread_chips_, 0.1, 0.5);
  }

  /// Where in a table each row of samples finds its masks, if the first sample is `step` steps into the code. The
  /// columns used may reach a column and two chips beyond either end of the period.
  [[nodiscard]] std::array<std::int32_t, Baseband::rows> row_offsets(std::int64_t step) const;

 private:
  [[nodiscard]] std::vector<std::int8_t> tabulate(const Bits& code, int slots_per_chip) const;

  double chips_per_sample_;
  double edge_spread_chips_;
  int lines_;
  int margin_columns_;
  int line_length_;
  std::vector<Table> tables_;
};

}  // namespace perigee::dsp
