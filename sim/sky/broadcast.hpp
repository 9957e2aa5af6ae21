#pragma once

#include <set>

#include "sim/sky/sky.hpp"

namespace perigee::sim {

struct Messages {
  nav::BroadcastStore store{std::numeric_limits<std::size_t>::max()};
  /// The satellites with a turn that no message can describe, such as a manoeuvre's. It then has none.
  std::set<SatelliteId> incomplete;
};

/// What is on the air within `span`, as a receiver decodes it: each satellite's first message, those that the
/// scenario's signals carry, and the system parameters.
[[nodiscard]] Messages messages_within(const nav::TimeSpan& span, const Sky& sky, const Scenario& scenario);

}  // namespace perigee::sim
