#pragma once

#include "nav/pod/orbit_model.hpp"

namespace perigee::nav {

/// A position that an orbit is to pass near.
struct Fix {
  GpsTime time;
  Position<Itrf> position;
  /// Only their ratios matter much, since the fit finds the scale.
  double sigma_m = 1;
};

/// How far apart fixes need to be over this span: just under a minute, or less in a short one.
[[nodiscard]] inline Seconds fix_spacing(const TimeSpan& span) {
  return std::min((span.last - span.first) / 200, Seconds{59});
}

struct FitOptions {
  /// It ends when the orbit moves less than this.
  double tolerance_m = 0;
  /// Fixes that stand out count for less.
  bool robust = true;
  int most_passes = 20;
};

struct FittedFix {
  /// The fix less the orbit and the antenna's estimated offset.
  Rac residual_m{};
  /// Of the orbit.
  PositionCovariance covariance;
};

/// Of their residuals.
[[nodiscard]] Rac rms_of(std::span<const FittedFix> fixes);

struct OrbitFit {
  std::vector<FittedFix> fixes;
  /// How far the last pass moved the orbit.
  double moved_m = 0;
};

/// Adjusts the orbit to fixes that are in order and within its span.
OrbitFit fit_orbit(OrbitModel& model, std::span<const Fix> fixes, const FitOptions& options);

}  // namespace perigee::nav
