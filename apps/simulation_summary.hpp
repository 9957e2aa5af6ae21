#pragma once

#include "apps/json.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::apps {

/// Laid out like the scenario file, with its defaults filled in.
[[nodiscard]] Json settings_json(const sim::Scenario& scenario);

/// The signals in view at the start.
[[nodiscard]] Json sky_json(const sim::Truth& truth);

}  // namespace perigee::apps
