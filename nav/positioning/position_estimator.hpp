#pragma once

#include <optional>
#include <vector>

#include "nav/positioning/editing/slip_detector.hpp"
#include "nav/positioning/reduction/base_station.hpp"
#include "nav/positioning/solution_builder.hpp"

namespace perigee::nav {

/// Point positioning, PPP or RTK, one epoch at a time, for files and for live reception alike. With `forward_only` it
/// keeps nothing of the past.
class PositionEstimator {
 public:
  /// `base` is null without one. `interval` is the usual step between the rover's epochs.
  PositionEstimator(const StationSetup& rover, BaseStation* base, Seconds interval, const Products& products,
                    const PositioningSettings& settings, Ledger& ledger);

  /// With `forward_only`, the epoch's solution if it has one. Otherwise the solutions wait for `smooth`.
  std::optional<SolutionRow> update(const ObservationEpoch& observations, const FilterWatcher& watch = {});
  /// For an epoch that is not to be used, but may flag a loss of lock.
  void skip(const ObservationEpoch& observations) { flagged_slips_.note(observations); }
  [[nodiscard]] std::vector<SolutionRow> smooth();

 private:
  [[nodiscard]] std::optional<ReducedEpoch> reduce(const ObservationEpoch& observations);
  void edit(ReducedEpoch& epoch);
  void allow_for_missing_antennas(SolutionRow& row) const;

  const Products& products_;
  const PositioningSettings& settings_;
  Ledger& ledger_;
  Seconds max_gap_;
  bool has_antenna_;
  Station station_;
  BaseStation* base_;
  std::optional<Position<Itrf>> base_position_;
  PendingSlips flagged_slips_{PendingSlips::End::rover};
  SlipDetector slips_;
  std::optional<PositionFilter> filter_;
  SolutionBuilder builder_;
  std::optional<GpsTime> previous_;
};

}  // namespace perigee::nav
