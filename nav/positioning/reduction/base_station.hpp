#pragma once

#include <optional>
#include <span>

#include "nav/positioning/reduction/station.hpp"

namespace perigee::nav {

/// Subtracts a base's residuals from a rover's. Where the two log at different times, the base's are interpolated:
/// with the geometry gone they are smooth, and its clock is the same for all satellites.
class BaseStation {
 public:
  BaseStation(std::span<const ObservationEpoch> epochs, const StationSetup& setup, const Products& products,
              const PositioningSettings& settings, Ledger& ledger);

  /// Epochs must come in order. Empty if the base has none near this one.
  [[nodiscard]] std::optional<ReducedEpoch> difference(ReducedEpoch rover);

 private:
  void advance_to(GpsTime time);

  std::span<const ObservationEpoch> epochs_;
  Ledger& ledger_;
  /// The base's own drops would count the rover's twice.
  Ledger own_ledger_;
  Station station_;
  std::optional<ReducedEpoch> before_;
  std::optional<ReducedEpoch> after_;
  /// Losses of lock in the epochs passed since the last difference.
  std::set<std::pair<SatelliteId, char>> slips_;
};

}  // namespace perigee::nav
