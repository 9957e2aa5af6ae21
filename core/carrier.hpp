#pragma once

#include <optional>

#include "core/satellite.hpp"

namespace perigee {

/// The frequency of a RINEX 3.03 band digit. GLONASS's bands 1 and 2 need the satellite's frequency channel.
/// Empty if the system has no such band, or the channel is needed and not given.
[[nodiscard]] std::optional<double> carrier_hz(System system, char band, std::optional<int> glonass_channel = {});

}  // namespace perigee
