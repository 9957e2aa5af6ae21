#pragma once

#include "core/time.hpp"

namespace perigee::nav {

// Every product is joined by one rule: where files overlap, the one that starts later wins.

/// A product applies from this long before its first epoch, since a signal received then left its satellite earlier.
inline constexpr Seconds emission_lead{0.2};

}  // namespace perigee::nav
