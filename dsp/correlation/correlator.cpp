#include "dsp/correlation/correlator.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsp/correlation/kernel.hpp"

namespace perigee::dsp {
namespace {

static_assert(Correlations::max_stretches <= KernelJob::max_pieces);

constexpr int rows = Baseband::rows;
/// Taps on one sequence share a window if they lie within so many signs of the latest.
constexpr double shared_signs = 4;

/// The carrier stands still for the samples that are added together. A turn of 0.07 cycle among them costs 0.07 dB.
int samples_per_sum(double cycles_per_sample) {
  int count = 2 * rows;
  while (count > 2 && count * std::abs(cycles_per_sample) > 0.07) count /= 2;
  return count;
}

/// Less than the step in which edges are placed, and different for each run of columns.
double dither_signs(std::int64_t column) {
  return static_cast<std::uint32_t>(column) * KernelJob::golden_turn * 0x1p-32 / (1 << KernelJob::edge_bits);
}

int to_place(double signs) { return static_cast<int>(signs * (1 << KernelJob::place_bits)); }

/// Adds one run of columns to the sums, gathering the sequences of all taps into as few kernel jobs as it can.
class Run {
 public:
  /// `ends` are the columns before which the stretches end.
  Run(const Baseband& baseband, const Oscillators& at, std::int64_t column, std::span<const std::int64_t> ends,
      std::span<Correlations> results)
      : chips_per_sample_(at.chips_per_sample), dither_signs_(dither_signs(column)), results_(results) {
    const double elapsed_samples = SampleTime(column * rows) - at.time;
    start_chips_ = at.code_chips + elapsed_samples * at.chips_per_sample;
    job_.baseband = &baseband;
    job_.first_column = column;
    job_.piece_count = static_cast<int>(ends.size());
    for (std::size_t i = 0; i < ends.size(); ++i)
      job_.piece_ends[i] = static_cast<int>(std::clamp<std::int64_t>(ends[i] - column, 0, KernelJob::max_columns));
    job_.sequence_count = job_.tap_count = 0;
    job_.samples_per_sum = samples_per_sum(at.cycles_per_sample);
    job_.phase_cycles = at.phase_cycles - std::floor(at.phase_cycles) + elapsed_samples * at.cycles_per_sample;
    job_.cycles_per_sample = at.cycles_per_sample;
  }

  void correlate(std::span<const Tap> taps) {
    for (std::size_t first = 0, end = 0; first < taps.size(); first = end) {
      const Replica& replica = *taps[first].replica;
      double latest_chips = taps[first].offset_chips;
      for (; end < taps.size() && taps[end].replica == &replica; ++end)
        latest_chips = std::min(latest_chips, taps[end].offset_chips);
      for (const Replica::Sequence& sequence : replica.sequences()) {
        std::optional<double> open_at_chips;
        for (std::size_t tap = first; tap < end; ++tap) {
          const double offset_chips = taps[tap].offset_chips;
          const bool near = (offset_chips - latest_chips) * sequence.signs_per_chip <= shared_signs;
          const double origin_chips = near ? latest_chips : offset_chips;
          if (open_at_chips != origin_chips || job_.tap_count == 0) open(replica, sequence, origin_chips);
          open_at_chips = origin_chips;
          add(sequence, offset_chips - origin_chips, tap);
        }
      }
    }
    run();
  }

 private:
  struct Owner {
    std::size_t tap;
    const Replica::Sequence* sequence;
  };

  /// Begins a window of signs for the taps that follow.
  void open(const Replica& replica, const Replica::Sequence& sequence, double origin_chips) {
    const double scale = sequence.signs_per_chip;
    const double spread = replica.edge_spread_chips() * scale;
    // The rows get what the window gives up, so that the rounding of both averages out at any rate.
    const double shift = Replica::margin_signs - spread / 2 + 0.5 / (1 << KernelJob::edge_bits) - dither_signs_;
    job_.sequences[job_.sequence_count++] = {
        sequence.words.data() + KernelJob::padding_words,
        static_cast<std::int64_t>(((start_chips_ + origin_chips) * scale + shift) * 0x1p32),
        static_cast<std::int64_t>(rows * 0x1p32 * scale * chips_per_sample_),
        (Replica::margin_signs + sequence.length_signs) << 32,
        sequence.length_signs << 32,
        static_cast<std::uint32_t>(std::min(spread, 0.999) * 0x1p32)};
  }

  void add(const Replica::Sequence& sequence, double from_origin_chips, std::size_t tap) {
    const double scale = sequence.signs_per_chip;
    const KernelJob::Tap added{job_.sequence_count - 1, to_place(from_origin_chips * scale + dither_signs_),
                               to_place(chips_per_sample_ * scale)};
    job_.taps[job_.tap_count] = added;
    int& window = job_.sequences[added.sequence].window;
    window = std::max(window, ((added.place + (rows - 1) * added.step) >> KernelJob::place_bits) + 2);

    owners_[job_.tap_count++] = {tap, &sequence};
    if (job_.tap_count == KernelJob::max_taps) run();
  }

  void run() {
    if (job_.tap_count == 0) return;
    KernelSums sums;
    run_kernel(job_, sums);
    for (int t = 0; t < job_.tap_count; ++t) {
      const std::complex<double> amplitude = owners_[t].sequence->amplitude;
      for (std::size_t i = 0; i < results_.size(); ++i)
        results_[i].sums[owners_[t].tap] += amplitude * std::complex<double>(sums[i][t][0], sums[i][t][1]);
    }
    job_.sequence_count = job_.tap_count = 0;
  }

  double start_chips_;
  double chips_per_sample_;
  double dither_signs_;
  std::span<Correlations> results_;
  KernelJob job_;
  std::array<Owner, KernelJob::max_taps> owners_;
};

}  // namespace

void correlate(const Baseband& baseband, const Oscillators& oscillators, double samples, std::span<const Tap> taps,
               std::span<Correlations> results) {
  const std::int64_t first = std::max(nearest_column_start(oscillators.time), baseband.begin()) / rows;
  std::array<std::int64_t, Correlations::max_stretches> ends;
  std::int64_t end = first;
  for (std::size_t i = 0; i < results.size(); ++i) {
    const SampleTime until = oscillators.time + static_cast<double>(i + 1) * samples;
    ends[i] = std::max(std::min(nearest_column_start(until), baseband.end()) / rows, first);
    results[i].samples += (ends[i] - end) * rows;
    end = ends[i];
  }
  for (std::int64_t column = first; column < end; column += KernelJob::max_columns)
    Run(baseband, oscillators, column, std::span(ends).first(results.size()), results).correlate(taps);
}

Correlations correlate(const Baseband& baseband, const Oscillators& oscillators, double samples,
                       std::span<const Tap> taps) {
  Correlations result;
  correlate(baseband, oscillators, samples, taps, {&result, 1});
  return result;
}

}  // namespace perigee::dsp
