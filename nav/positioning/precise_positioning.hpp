#pragma once

#include <optional>
#include <vector>

#include "nav/formats/rinex_observations.hpp"
#include "nav/formats/solution_row.hpp"
#include "nav/positioning/filtered_epoch.hpp"
#include "nav/positioning/ledger.hpp"
#include "nav/positioning/products.hpp"
#include "nav/positioning/settings.hpp"

namespace perigee::nav {

struct Base {
  const ObservationFile& observations;
  /// Of its marker.
  Position<Itrf> position;
};

struct Positioning {
  /// Of the marker. A static run's last row is its estimate.
  std::vector<SolutionRow> rows;
  Ledger ledger;

  /// The observations of a static run keep refusing its one position.
  [[nodiscard]] bool seems_to_move() const {
    const auto few = std::ssize(rows) / 100;
    return ledger.phase_upsets > std::max<std::ptrdiff_t>(2, few) ||
           ledger.code_upsets > std::max<std::ptrdiff_t>(1, few);
  }
};

[[nodiscard]] inline double default_elevation_mask_deg(Mode mode) { return mode == Mode::rtk ? 15 : 7; }

/// Of one satellite.
[[nodiscard]] bool has_two_bands(const ObservationEpoch& epoch);

/// Point positioning, PPP, or with a base RTK: all one adjustment of raw code and phase. It warns of whatever the model
/// lacks, and throws a `DataError` if no epoch can be solved.
[[nodiscard]] Positioning solve_positions(const ObservationFile& rover, const std::optional<Base>& base,
                                          const Products& products, const PositioningSettings& settings,
                                          Reporter& reporter, const FilterWatcher& watch = {});

}  // namespace perigee::nav
