#pragma once

#include "sim/sky/sky.hpp"

namespace perigee::sim {

/// What is on the air within `span`, as a receiver decodes it: each satellite's first message, those that the
/// scenario's signals carry, and the system parameters. A turn that no message can describe, such as a manoeuvre's, has
/// none.
[[nodiscard]] nav::BroadcastStore messages_within(const nav::TimeSpan& span, const Sky& sky, const Scenario& scenario);

}  // namespace perigee::sim
