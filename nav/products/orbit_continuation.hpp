#pragma once

#include <span>
#include <vector>

#include "nav/frames/vector.hpp"

namespace perigee::nav {

/// How many positions the continuation passes through, and so the fewest that it needs.
inline constexpr int continuation_samples = 7;

struct OrbitContinuation {
  std::vector<Position<Itrf>> positions;
  /// Of the first of them, along any one direction, from how well the last few samples are foretold.
  double sigma_m = 0;
};

/// The next `count` positions after evenly spaced `samples`. A negative step continues into the past.
/// A polynomial alone would miss the first by decimetres from 15-minute samples, or by tens of metres on an eccentric
/// orbit. Here it carries only the small, smooth departure from an orbit integrated in an oblate Earth's field.
[[nodiscard]] OrbitContinuation continue_orbit(std::span<const Position<Itrf>> samples, Seconds step, int count);

/// The error of a continuation at `steps` past the last sample, over its error at one step.
[[nodiscard]] double continuation_error_growth(double steps);

}  // namespace perigee::nav
