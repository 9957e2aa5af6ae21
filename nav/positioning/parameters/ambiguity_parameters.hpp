#pragma once

#include <tuple>
#include <vector>

#include "nav/positioning/parameters/parameter_group.hpp"

namespace perigee::nav {

/// An ambiguity, in cycles, that differs by an integer from others of its family, band and tracking.
struct IntegerAmbiguity {
  SatelliteId satellite;
  char band;
  Tracking tracking;
  Slot slot;
  /// No two ambiguities of a run share it.
  int serial;

  bool operator==(const IntegerAmbiguity&) const = default;
};

/// One parameter for each unbroken stretch of a phase.
class AmbiguityParameters final : public ParameterGroup {
 public:
  explicit AmbiguityParameters(Seconds max_gap) : max_gap_(max_gap) {}
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

  /// Of the phases of this epoch. Those of a satellite stand together, in the order of its signals.
  [[nodiscard]] const std::vector<IntegerAmbiguity>& integers() const { return integers_; }

 private:
  using Key = std::tuple<SatelliteId, char, Tracking>;
  struct Arc {
    /// Taken out at the start, so that the parameter is small.
    double whole_cycles;
    int serial;
  };

  Seconds max_gap_;
  Passing<Key, Arc> arcs_;
  int started_ = 0;
  std::vector<IntegerAmbiguity> integers_;
};

}  // namespace perigee::nav
