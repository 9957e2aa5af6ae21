#pragma once

#include <optional>

#include "core/reporter.hpp"
#include "nav/positioning/carrier_smoother.hpp"
#include "nav/positioning/point_positioning.hpp"
#include "nav/positioning/static_mean.hpp"
#include "sdr/dynamics.hpp"

namespace perigee::sdr {

/// Turns epochs into positions: it smooths the code, solves, and averages if the antenna is at rest.
class Navigator {
 public:
  Navigator(Dynamics dynamics, const nav::PointSettings& settings, Reporter& reporter);

  /// Epochs must come in order.
  [[nodiscard]] nav::PointResult solve(const ObservationEpoch& epoch, const nav::BroadcastStore& store);
  /// The solution to report for the epoch at `time`: the mean so far for an antenna at rest.
  [[nodiscard]] nav::PointSolution estimate(nav::PointSolution solution, GpsTime time);

 private:
  nav::PointSettings settings_;
  Reporter& reporter_;
  nav::CarrierSmoother smoother_;
  std::optional<nav::StaticMean> mean_;
  std::optional<nav::IonosphereModel> ionosphere_;
  int moving_epochs_ = 0;
};

}  // namespace perigee::sdr
