#pragma once

#include "nav/models/observation_model.hpp"

namespace perigee::nav {

// These need the whole of a `Link`.

[[nodiscard]] Correction shapiro_delay();
[[nodiscard]] Correction mapped_troposphere();
[[nodiscard]] Correction phase_wind_up();

/// Offset and variations. The antenna must outlive the correction.
[[nodiscard]] Correction receiver_antenna(const Antenna& antenna);

/// Offset and variations, if the link has an antenna. With `one_offset` all bands get the ionosphere-free combination
/// of the clock's two: phase biases from before 2023 were estimated so, and hold the offsets' difference.
[[nodiscard]] Correction satellite_antenna(bool one_offset);

}  // namespace perigee::nav
