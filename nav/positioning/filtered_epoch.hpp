#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "core/satellite.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// What is left of a satellite's code and phase. Each is empty unless it was used.
struct FilteredResiduals {
  SatelliteId satellite;
  LookAngles look;
  std::optional<double> code_m;
  std::optional<double> phase_m;
};

/// An epoch as the forward filter left it, before any integers.
struct FilteredEpoch {
  /// The reading of the receiver's clock.
  GpsTime time;
  Position<Itrf> position;
  /// Of each satellite's first band.
  std::vector<FilteredResiduals> residuals;
};

using FilterWatcher = std::function<void(const FilteredEpoch&)>;

}  // namespace perigee::nav
