#pragma once

#include <vector>

#include "nav/frames/vector.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::nav {

struct OrbitPoint {
  Position<Itrf> position;
  Velocity<Itrf> velocity;
  /// Of interpolation or extrapolation alone, along any one direction.
  double sigma_m = 0;
};

/// Evenly spaced positions of an undisturbed orbit. They are continued past both ends, so that the interpolating
/// polynomial is always centred.
class OrbitArc {
 public:
  /// Of `continuation_samples` positions or more.
  OrbitArc(GpsTime first, Seconds step, std::vector<Position<Itrf>> positions);

  /// Up to one step beyond the span.
  [[nodiscard]] OrbitPoint at(GpsTime time) const;
  [[nodiscard]] const TimeSpan& span() const { return span_; }

 private:
  TimeSpan span_;
  Seconds step_;
  /// With the continuations.
  std::vector<Position<Itrf>> nodes_;
  /// Halfway through each step of the span.
  std::vector<double> midway_sigma_m_;
  double sigma_one_step_before_m_ = 0;
  double sigma_one_step_after_m_ = 0;
};

}  // namespace perigee::nav
