#pragma once

#include "nav/positioning/parameters/parameter_group.hpp"

namespace perigee::nav {

/// The wet zenith delay and its north and east gradients, as random walks. Between two receivers, they are the
/// differences, which shrink with the baseline.
class TroposphereParameters final : public ParameterGroup {
 public:
  TroposphereParameters(SequentialSolver& solver, const ZenithDelays& climate, std::optional<double> baseline_m);
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

  [[nodiscard]] Slot zenith_slot() const { return zenith_; }

 private:
  /// Of a lone receiver's variation.
  double share_;
  /// A humid climate varies more than a temperate one.
  double humidity_;
  Slot zenith_;
  Slot north_;
  Slot east_;
};

/// Each satellite's slant delay on L1, as a correction to a model. A lone receiver's is a random walk that widens when
/// the phases show it changing. Between two receivers it stays near zero, within a bound that grows with the baseline.
class IonosphereParameters final : public ParameterGroup {
 public:
  IonosphereParameters(Seconds max_gap, std::optional<Position<Itrf>> base) : max_gap_(max_gap), base_(base) {}
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

 private:
  Seconds max_gap_;
  std::optional<Position<Itrf>> base_;
  Passing<SatelliteId> delays_;
};

/// The error that interpolation leaves in a satellite's orbit and clock, fresh at each epoch. As a parameter it is one
/// error for all the satellite's signals, which a greater variance for each could not say.
class RangeErrorParameters final : public ParameterGroup {
 public:
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

 private:
  Passing<SatelliteId> errors_;
};

}  // namespace perigee::nav
