#pragma once

#include <optional>
#include <span>

#include "nav/positioning/parameters/ambiguity_parameters.hpp"
#include "nav/positioning/settings.hpp"

namespace perigee::nav {

struct Resolution {
  /// Independent differences between satellites whose first bands are fixed. Wide lanes alone do not count.
  int satellites = 0;
  /// All independent integers, wide lanes included.
  int integers = 0;
  std::optional<double> ratio;
};

/// Fixes what it safely can, the wide lanes and then each satellite's first band, and constrains the estimate by them.
/// `variance_factor` widens the covariance of the first bands, which only the phases' slow change determines.
Resolution resolve_ambiguities(Estimate& estimate, std::span<const IntegerAmbiguity> ambiguities, Mode mode,
                               double variance_factor);

}  // namespace perigee::nav
