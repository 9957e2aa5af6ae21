#pragma once

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "nav/positioning/filtered_epoch.hpp"
#include "nav/positioning/ledger.hpp"
#include "nav/positioning/parameters/ambiguity_parameters.hpp"
#include "nav/positioning/settings.hpp"

namespace perigee::nav {

/// Where in an estimate the reported parameters are.
struct ResultSlots {
  std::array<Slot, 3> position;
  Slot clock;
  std::optional<Slot> zenith;
};

/// Adjusts reduced epochs one after another, and weeds out the observations that do not fit.
class PositionFilter {
 public:
  /// `base` is given for differences between two receivers.
  PositionFilter(const PositioningSettings& settings, const ReducedEpoch& first, std::optional<Position<Itrf>> base,
                 Seconds max_gap, Ledger& ledger);

  /// Returns the satellites that it used.
  std::vector<SatelliteId> update(ReducedEpoch epoch, const FilterWatcher& watch = {});

  [[nodiscard]] SequentialSolver& solver() { return solver_; }
  [[nodiscard]] std::span<const double> values() const { return values_; }
  [[nodiscard]] const ResultSlots& slots() const { return slots_; }
  /// Of the phases that the last epoch used.
  [[nodiscard]] std::vector<IntegerAmbiguity> integers() const;

 private:
  struct Item {
    Row row;
    SatelliteId satellite;
    bool is_phase;
    /// The row's sigma over the observation's own.
    double inflation;
  };

  template <class Group, class... Arguments>
  Group& add_group(Arguments&&... arguments);
  [[nodiscard]] std::vector<Item> items_of(const ReducedEpoch& epoch) const;
  [[nodiscard]] const Item* worst_outlier(std::span<const Item> items) const;
  void learn_noise(std::span<const Item> items);
  [[nodiscard]] FilteredEpoch outcome(const ReducedEpoch& epoch, std::span<const Item> items) const;

  bool uses_phase_;
  Ledger& ledger_;
  SequentialSolver solver_;
  std::vector<std::unique_ptr<ParameterGroup>> groups_;
  const AmbiguityParameters* ambiguities_;
  ResultSlots slots_;
  std::span<const double> values_;

  std::optional<GpsTime> time_;
  /// When each satellite's code was last used.
  std::map<SatelliteId, GpsTime> seen_;
  /// Satellites whose phases were outliers at the last epoch, and at the one before too.
  std::set<SatelliteId> suspects_;
  std::set<SatelliteId> convicted_;
  /// By how much the code, and the phase, are noisier than the model says.
  std::array<double, 2> noise_scales_{1, 1};
};

}  // namespace perigee::nav
