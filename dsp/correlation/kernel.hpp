#pragma once

#include <array>
#include <complex>
#include <cstdint>

#include "dsp/correlation/baseband.hpp"

namespace perigee::dsp {

/// The correlator's inner loop: a run of columns against a few taps on a few sequences of signs.
///
/// The signs that a column meets are looked up once, as bits. A sample's sign is then one of two neighbours, and which
/// of them is a comparison of bytes. It comes off by xor, and the rows of a column are added in eight bits. Only then
/// does the carrier come off, once for each column. Nothing but the samples is read from beyond the first-level cache.
struct KernelJob {
  static constexpr int max_taps = 4;
  static constexpr int max_columns = 1024;
  /// Within a column, a sequence's taps may together meet this many of its signs.
  static constexpr int max_window = 24;
  /// A kernel may read this far past the last word that it uses.
  static constexpr int padding_words = 64;

  struct Sequence {
    /// The first sign is the lowest bit, and 0 stands for +1.
    const std::uint32_t* words;
    /// In 2^-32 signs: where the first column's window starts, and how much later each next one. A column is moved on
    /// by up to `spread` more, by amounts that cover that range evenly.
    std::uint64_t start;
    std::uint64_t step;
    std::uint32_t spread;
    int window;
  };
  struct Tap {
    int sequence;
    /// Of each row from the start of the window, in 256ths of a sign.
    std::array<int, Baseband::rows> places;
  };

  const std::int8_t* samples;
  std::ptrdiff_t stride;
  int columns;
  int sequence_count;
  std::array<Sequence, max_taps> sequences;
  int tap_count;
  std::array<Tap, max_taps> taps;

  /// The carrier stands still for so many rows: 2, 4, 8 or 16.
  int rows_per_sum;
  /// At the first sample.
  double phase_cycles;
  double cycles_per_sample;
};

/// For each tap, the sum of level x sign x conjugate carrier.
using KernelSums = std::array<std::complex<double>, KernelJob::max_taps>;

[[nodiscard]] KernelSums run_kernel(const KernelJob& job);

}  // namespace perigee::dsp
