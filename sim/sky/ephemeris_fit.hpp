#pragma once

#include <functional>

#include "nav/products/time_span.hpp"
#include "sim/sky/message_forms.hpp"

namespace perigee::sim {

/// A satellite's orbit and clock. Empty where they are not known.
using Path = std::function<std::optional<nav::SatelliteState>(GpsTime)>;

// Each gives the orbit and clock that follow `path` best over `span`, unrounded, and keeps toe and all else as they
// are in `pattern`. It is empty if too little of the path is known, or if no such message comes within some metres.

/// With `good_guess` the fit starts from the pattern's own orbit, and leaves it alone if it is within centimetres.
[[nodiscard]] std::optional<nav::Ephemeris> fitted(nav::Ephemeris pattern, const Path& path, const nav::TimeSpan& span,
                                                   bool good_guess);
[[nodiscard]] std::optional<nav::GlonassEphemeris> fitted(const nav::GlonassEphemeris& pattern, const Path& path,
                                                          const nav::TimeSpan& span);
[[nodiscard]] std::optional<nav::SbasEphemeris> fitted(const nav::SbasEphemeris& pattern, const Path& path,
                                                       const nav::TimeSpan& span);

/// Makes the orbit wider, at the same period.
void raise_orbit(nav::Ephemeris& ephemeris, double by_m);

}  // namespace perigee::sim
