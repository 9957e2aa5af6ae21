#pragma once

#include <vector>

#include "nav/formats/solution_row.hpp"
#include "nav/positioning/ambiguity_resolution.hpp"
#include "nav/positioning/position_filter.hpp"

namespace perigee::nav {

/// Makes the rows of a solution from a filter: as it goes, or by smoothing back from its end.
///
/// Going forward, integers are found afresh at each epoch, so a wrong one cannot last. Going back, each ambiguity is
/// known from its whole arc, and its integer is held for the earlier epochs.
class SolutionBuilder {
 public:
  SolutionBuilder(const PositioningSettings& settings, std::optional<Position<Itrf>> base)
      : settings_(settings), base_(base) {}

  /// Takes the epoch that the filter has just been updated with.
  void add(const ReducedEpoch& epoch, const std::vector<SatelliteId>& used, PositionFilter& filter);
  [[nodiscard]] std::vector<SolutionRow> finish(PositionFilter& filter);

 private:
  /// What the smoother needs of an epoch, whose row holds the a priori values until then.
  struct Pending {
    std::size_t moment;
    std::vector<IntegerAmbiguity> integers;
  };

  template <class Covariances>
  void complete(SolutionRow& row, const ResultSlots& slots, std::span<const double> values, const Covariances& source,
                const Resolution& resolution) const;
  [[nodiscard]] Resolution resolve(Estimate& estimate, std::span<const IntegerAmbiguity> integers) const;
  void smooth(PositionFilter& filter);

  const PositioningSettings& settings_;
  std::optional<Position<Itrf>> base_;
  std::vector<SolutionRow> rows_;
  std::vector<Seconds> clock_offsets_;
  std::vector<Pending> pending_;
};

}  // namespace perigee::nav
