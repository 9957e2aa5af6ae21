#pragma once

#include <optional>
#include <span>
#include <vector>

#include "dsp/acquisition/snapshot.hpp"

namespace perigee::dsp {

/// How hard a search tries.
struct SearchEffort {
  /// Coherent sums of about 4 ms in the FFT grid, which takes most of the time.
  int blocks;
  /// Peaks of the grid that are tried on the whole snapshot.
  std::size_t candidates;
};

inline constexpr SearchEffort quick_search{.blocks = 1, .candidates = 12};
inline constexpr SearchEffort deep_search{.blocks = 4, .candidates = 32};

struct SearchTarget {
  int prn;
  DopplerWindow window;
};

/// Searches for satellites of one signal, in parallel. `false_alarm` bounds the chance that noise alone is taken for
/// any one target. The snapshot must hold a code period.
[[nodiscard]] std::vector<Detection> acquire(const Snapshot& snapshot, const Signal& signal,
                                             std::span<const SearchTarget> targets, SearchEffort effort,
                                             double false_alarm);

/// Where another signal of the same satellite says that this one is.
struct Expectation {
  /// A code period starts within `reach_s` of this, or of a multiple of `repeat_s` later. That divides the period.
  StreamTime period_start;
  double repeat_s;
  double reach_s;
  double doppler_hz;
  double reach_hz;
};

/// Tries the few places that an expectation leaves, with no grid.
[[nodiscard]] std::optional<Detection> confirm(const Snapshot& snapshot, const Signal& signal, int prn,
                                               const Expectation& expected, double false_alarm);

/// The points that the grid of a search transforms: a measure of its cost that does not depend on the machine.
[[nodiscard]] double search_cost(const Signal& signal, DopplerWindow window, SearchEffort effort);

/// Whether `weak` could be no more than the correlation of its code with the signal `strong`.
[[nodiscard]] bool may_be_cross_correlation(const Detection& weak, const Detection& strong);

/// Drops the detections that a stronger signal could explain: another of them, one already `known`, or a bystander in
/// the snapshot that uses codes of the same family.
void drop_cross_correlations(std::vector<Detection>& detections, std::span<const Detection> known,
                             const Snapshot& snapshot);

}  // namespace perigee::dsp
