#pragma once

#include <array>
#include <complex>
#include <cstdint>

#include "dsp/correlation/baseband.hpp"

namespace perigee::dsp {

/// The correlator's inner loop: some rows of some columns, against a few sequences of masks.
///
/// The code comes off first, by xor, and the rows of a column are added in eight bits. Only then does the carrier come
/// off, once for each column, so a sample costs little more than an xor and an addition.
struct KernelJob {
  static constexpr int max_sequences = 4;
  /// More could overflow the 32-bit sums.
  static constexpr int max_columns = 2048;

  const std::int8_t* samples;
  std::ptrdiff_t stride;
  int first_row;
  /// Even.
  int rows;
  int columns;
  int sequences;
  std::array<const std::int8_t*, max_sequences> masks;
  std::array<std::array<std::int32_t, Baseband::rows>, max_sequences> row_offsets;
  /// The carrier at the first column, and its advance from one column to the next.
  double phase_cycles;
  double cycles_per_column;
};

/// For each sequence, the sum of level x code x conjugate carrier.
using KernelSums = std::array<std::complex<double>, KernelJob::max_sequences>;

[[nodiscard]] KernelSums run_kernel(const KernelJob& job);

}  // namespace perigee::dsp
