#pragma once

#include <map>

#include "nav/estimation/sequential_solver.hpp"
#include "nav/positioning/reduction/reduced_epoch.hpp"

namespace perigee::nav {

/// One code or one phase.
struct Datum {
  const ReducedSatellite& satellite;
  const ReducedSignal& signal;
  bool is_phase;

  [[nodiscard]] const Residual& residual() const { return is_phase ? *signal.phase : *signal.code; }
};

/// The parameters of one kind. They are corrections to what the observation model assumed.
class ParameterGroup {
 public:
  virtual ~ParameterGroup() = default;

  /// Carries its parameters on to this epoch, adds those that it needs, and removes those that are done with.
  /// `elapsed_s` is zero at the first epoch.
  virtual void advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) = 0;

  /// Adds its partial derivatives to the row, and takes its a priori values from the row's value.
  virtual void contribute(Row& row, const Datum& datum) const = 0;
};

/// Parameters that live as long as something is observed.
template <class Key, class Extra = bool>
class Passing {
 public:
  struct Entry {
    Slot slot;
    GpsTime seen;
    Extra extra{};
  };

  /// The key's entry, and whether it is new. A new parameter is zero within `sigma`.
  std::pair<Entry&, bool> keep(SequentialSolver& solver, const Key& key, GpsTime time, double sigma) {
    const auto [place, is_new] = entries_.try_emplace(key);
    if (is_new) place->second.slot = solver.add(sigma);
    place->second.seen = time;
    return {place->second, is_new};
  }

  template <class Predicate>
  void remove_if(SequentialSolver& solver, Predicate done_with) {
    std::erase_if(entries_, [&](const auto& item) {
      if (!done_with(item.first, item.second)) return false;
      solver.remove(item.second.slot);
      return true;
    });
  }
  void remove_unseen_since(SequentialSolver& solver, GpsTime time) {
    remove_if(solver, [&](const Key&, const Entry& entry) { return entry.seen < time; });
  }

  [[nodiscard]] const Entry* find(const Key& key) const {
    const auto place = entries_.find(key);
    return place == entries_.end() ? nullptr : &place->second;
  }
  [[nodiscard]] const std::map<Key, Entry>& all() const { return entries_; }

 private:
  std::map<Key, Entry> entries_;
};

}  // namespace perigee::nav
