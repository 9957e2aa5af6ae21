#pragma once

#include <array>
#include <tuple>

#include "nav/positioning/parameters/parameter_group.hpp"

namespace perigee::nav {

/// The marker's step from the epoch's rough position: one for all epochs, or a fresh one for each.
class PositionParameters final : public ParameterGroup {
 public:
  PositionParameters(SequentialSolver& solver, bool kinematic);
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

  [[nodiscard]] const std::array<Slot, 3>& slots() const { return slots_; }

 private:
  bool kinematic_;
  std::array<Slot, 3> slots_;
  Direction<Itrf> up_;
  ZenithDelays per_metre_;
};

/// A fresh clock for each epoch, and for each family of satellites but the first a bias that wanders slowly.
class ClockParameters final : public ParameterGroup {
 public:
  explicit ClockParameters(SequentialSolver& solver);
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

  [[nodiscard]] Slot slot() const { return clock_; }

 private:
  Slot clock_;
  std::optional<int> reference_family_;
  Passing<int> system_biases_;
};

/// Constant delays of the codes: the receiver's for each kind of signal but a family's first, and a satellite's or a
/// GLONASS channel's where the products do not give it.
class CodeBiasParameters final : public ParameterGroup {
 public:
  explicit CodeBiasParameters(Seconds max_gap) : max_gap_(max_gap) {}
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

 private:
  using Kind = std::pair<char, Tracking>;

  Seconds max_gap_;
  std::map<int, Kind> reference_kinds_;
  Passing<std::pair<int, Kind>> receiver_;
  Passing<std::pair<SatelliteId, Kind>> satellites_;
};

/// The turning of a moving antenna about its axis, which winds all phases by the same part of a cycle.
class HeadingParameter final : public ParameterGroup {
 public:
  explicit HeadingParameter(SequentialSolver& solver) : cycles_(solver.add(0.01)) {}
  void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) override;
  void contribute(Row& row, const Datum& datum) const override;

 private:
  Slot cycles_;
};

}  // namespace perigee::nav
