#pragma once

#include "nav/frames/axes.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav {

/// A level antenna with its mark to the north: x north, y west, z up. ANTEX offsets are step(north, -east, up).
[[nodiscard]] inline Axes level_antenna_axes(const LocalFrame& local) {
  return {.x = local.north, .y = -1 * local.east, .z = local.up};
}

/// What the antennas' orientations add to the RINEX phase of a right-hand polarised carrier (Wu et al. 1993), so the
/// modelled phase in metres is range + wavelength * this. Of the values a whole cycle apart, it gives the nearest to
/// `previous_cycles`. `to_transmitter` points from the receiver.
[[nodiscard]] double wind_up_cycles(const Axes& transmitter, const Axes& receiver,
                                    const Direction<Itrf>& to_transmitter, double previous_cycles = 0);

}  // namespace perigee::nav
