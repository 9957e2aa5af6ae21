#pragma once

#include <array>
#include <cstdint>

#include "dsp/correlation/baseband.hpp"

namespace perigee::dsp {

/// The correlator's inner loop: a run of columns against a few taps on a few sequences of signs.
///
/// The signs that a column meets are looked up once, and each two neighbours become a byte that marks the edge between
/// them. Adding a row's place to that byte leaves the sample's sign in its top bit. The rows of a column are summed in
/// eight bits, and only then does the carrier come off. Only the samples are read from beyond the first-level cache.
struct KernelJob {
  static constexpr int max_taps = 8;
  static constexpr int max_pieces = 10;
  /// Full scale just fits the sums of the narrowest vectors.
  static constexpr int max_columns = 8192;
  /// Within a column, a sequence's taps may together meet this many of its signs.
  static constexpr int max_window = 24;
  /// A sequence goes on for so many signs past `wrap_at`, which is more than the widest vector's columns meet.
  static constexpr int overrun_signs = 1280;
  /// A kernel may read this far before the first word that it uses, and past the last.
  static constexpr int padding_words = 64;
  /// Edges are placed to so many bits of a sign.
  static constexpr int edge_bits = 7;
  /// Places within a window count in 2^-`place_bits` signs.
  static constexpr int place_bits = 22;
  /// Its multiples cover the range of a word evenly.
  static constexpr std::uint32_t golden_turn = 0x9E3779B9;

  struct Sequence {
    /// The first sign is the lowest bit, and 0 stands for +1.
    const std::uint32_t* words;
    /// In 2^-32 signs: where the first column's window starts, and how much later each next one. Four columns at a time
    /// are moved on by up to `spread` more, by amounts that cover that range evenly.
    std::int64_t start;
    std::int64_t step;
    /// From this place on, the signs are those of `length` earlier.
    std::int64_t wrap_at;
    std::int64_t length;
    std::uint32_t spread;
    int window;
  };
  /// Those of one sequence follow each other.
  struct Tap {
    int sequence;
    /// Of the first row from the start of the window, and of each row from the one before.
    int place;
    int step;
  };

  const Baseband* baseband;
  std::int64_t first_column;
  /// The columns are summed in consecutive pieces, which end so many after the first.
  int piece_count;
  std::array<int, max_pieces> piece_ends;
  int sequence_count;
  std::array<Sequence, max_taps> sequences;
  int tap_count;
  std::array<Tap, max_taps> taps;

  /// The carrier stands still for so many samples: a power of two, from 2 up to those of two columns.
  int samples_per_sum;
  /// At the first sample.
  double phase_cycles;
  double cycles_per_sample;

  [[nodiscard]] int columns() const { return piece_ends[piece_count - 1]; }
};

/// For each piece and tap, the sum of level x sign x conjugate carrier, as its real and imaginary part.
using KernelSums = std::array<std::array<std::array<float, 2>, KernelJob::max_taps>, KernelJob::max_pieces>;

void run_kernel(const KernelJob& job, KernelSums& sums);

}  // namespace perigee::dsp
