#include "dsp/correlation/correlator.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/correlation/kernel.hpp"

namespace perigee::dsp {
namespace {

constexpr int rows = Baseband::rows;

/// The carrier stands still for the rows that are added together. A turn of 0.07 cycle among them costs 0.07 dB.
int rows_per_sum(double cycles_per_sample) {
  int count = rows;
  while (count > 2 && count * std::abs(cycles_per_sample) > 0.07) count /= 2;
  return count;
}

/// The tables run at the nominal code rate, so code Doppler is followed piece by piece.
std::int64_t pieces_for(std::int64_t columns, const Replica& replica, double chips_per_sample) {
  const double drift_chips =
      std::abs(chips_per_sample - replica.chips_per_sample()) * rows * static_cast<double>(columns);
  return std::clamp(static_cast<std::int64_t>(drift_chips / (1.5 * replica.chips_per_entry())),
                    (columns - 1) / KernelJob::max_columns, columns - 1) +
         1;
}

/// Adds one run of columns to the sums, gathering the sequences of all taps into as few kernel jobs as it can.
class Piece {
 public:
  Piece(const Baseband& baseband, const Oscillators& oscillators, std::int64_t column, int columns,
        Correlations& result)
      : oscillators_(oscillators), elapsed_samples_(SampleTime(column * rows) - oscillators.time), result_(result) {
    job_.samples = baseband.column(column);
    job_.stride = baseband.stride();
    job_.rows = rows_per_sum(oscillators.cycles_per_sample);
    job_.columns = columns;
    job_.sequences = 0;
    job_.cycles_per_column = oscillators.cycles_per_sample * rows;
  }

  void correlate(std::span<const Tap> taps) {
    // The code phase is made right in the middle of the piece.
    const Replica& first = *taps.front().replica;
    const double half_samples = (job_.columns * rows - 1) / 2.0;
    const double start_chips = chips_after(half_samples) - half_samples * first.chips_per_sample();
    const double chips_per_step = first.chips_per_step();
    const double step = std::floor(start_chips / chips_per_step);
    result_.rounding_chips += ((step + 0.5) * chips_per_step - start_chips) * job_.columns;

    for (std::size_t tap = 0; tap < taps.size(); ++tap) {
      const Replica& replica = *taps[tap].replica;
      // A plainer component has a coarser table.
      const double own_step = step + std::rint(taps[tap].offset_chips / chips_per_step);
      const auto offsets = replica.row_offsets(
          static_cast<std::int64_t>(std::floor((own_step + 0.5) * chips_per_step / replica.chips_per_step())));
      for (const auto& table : replica.tables()) add(table.masks.data(), offsets, {tap, table.amplitude});
    }
    run();
  }

  void correlate(const LongReplica& replica, std::span<const double> offsets_chips) {
    std::array<std::int32_t, rows> row_offsets{};
    for (int row = 0; row < rows; ++row) row_offsets[row] = row * LongReplica::max_columns;
    thread_local LongReplica::Windows windows;
    thread_local std::array<LongReplica::Masks, KernelJob::max_sequences> scratch;
    for (std::size_t sequence = 0; sequence < replica.sequences(); ++sequence) {
      replica.look_up(sequence, chips_after(0), oscillators_.chips_per_sample, job_.columns, windows);
      for (std::size_t tap = 0; tap < offsets_chips.size(); ++tap) {
        LongReplica::Masks& masks = scratch[job_.sequences];
        LongReplica::write_masks(windows, offsets_chips[tap], masks);
        add(masks.data(), row_offsets, {tap, replica.amplitude()});
      }
    }
    run();
  }

 private:
  struct Owner {
    std::size_t tap;
    std::complex<double> amplitude;
  };

  /// The code phase so many samples into the piece.
  [[nodiscard]] double chips_after(double samples) const {
    return oscillators_.code_chips + (elapsed_samples_ + samples) * oscillators_.chips_per_sample;
  }

  void add(const std::int8_t* masks, const std::array<std::int32_t, rows>& row_offsets, Owner owner) {
    job_.masks[job_.sequences] = masks;
    job_.row_offsets[job_.sequences] = row_offsets;
    owners_[job_.sequences++] = owner;
    if (job_.sequences == KernelJob::max_sequences) run();
  }

  void run() {
    if (job_.sequences == 0) return;
    for (job_.first_row = 0; job_.first_row < rows; job_.first_row += job_.rows) {
      const double middle = elapsed_samples_ + job_.first_row + (job_.rows - 1) / 2.0;
      const double phase_cycles = oscillators_.phase_cycles + middle * oscillators_.cycles_per_sample;
      job_.phase_cycles = phase_cycles - std::floor(phase_cycles);
      const KernelSums sums = run_kernel(job_);
      for (int s = 0; s < job_.sequences; ++s) result_.sums[owners_[s].tap] += owners_[s].amplitude * sums[s];
    }
    job_.sequences = 0;
  }

  const Oscillators& oscillators_;
  double elapsed_samples_;
  Correlations& result_;
  KernelJob job_;
  std::array<Owner, KernelJob::max_sequences> owners_;
};

/// `count_pieces` says into how many pieces so many columns are cut, and `arguments` go to each.
template <class Count, class... Arguments>
Correlations correlate_in_pieces(const Baseband& baseband, const Oscillators& oscillators, double samples,
                                 Count count_pieces, const Arguments&... arguments) {
  const std::int64_t first = std::max(nearest_column_start(oscillators.time), baseband.begin()) / rows;
  const std::int64_t columns =
      std::min(nearest_column_start(oscillators.time + samples), baseband.end()) / rows - first;
  Correlations result;
  if (columns <= 0) return result;

  const std::int64_t pieces = count_pieces(columns);
  for (std::int64_t piece = 0, done = 0; piece < pieces; ++piece) {
    const auto count = static_cast<int>((columns - done) / (pieces - piece));
    Piece(baseband, oscillators, first + done, count, result).correlate(arguments...);
    done += count;
  }
  result.rounding_chips /= static_cast<double>(columns);
  result.samples = columns * rows;
  return result;
}

}  // namespace

Correlations correlate(const Baseband& baseband, const Oscillators& oscillators, double samples,
                       std::span<const Tap> taps) {
  const auto pieces = [&](std::int64_t columns) {
    return pieces_for(columns, *taps.front().replica, oscillators.chips_per_sample);
  };
  return correlate_in_pieces(baseband, oscillators, samples, pieces, taps);
}

Correlations correlate(const Baseband& baseband, const Oscillators& oscillators, double samples,
                       const LongReplica& replica, std::span<const double> offsets_chips) {
  const auto pieces = [](std::int64_t columns) { return (columns - 1) / LongReplica::max_columns + 1; };
  return correlate_in_pieces(baseband, oscillators, samples, pieces, replica, offsets_chips);
}

}  // namespace perigee::dsp
