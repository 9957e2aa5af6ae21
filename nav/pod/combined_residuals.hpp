#pragma once

#include "nav/pod/orbit_solution.hpp"

namespace perigee::nav {

/// Calls `visit(satellite, residuals)` with each satellite's own part of what `residual_sizes` sums up.
template <class Visit>
void for_each_combined_residual(const ReducedEpoch& epoch, const FittedEpoch& fitted, Visit visit) {
  std::size_t place = 0;
  for (std::size_t k = 0; k < epoch.satellites.size(); ++k) {
    const std::vector<ReducedSignal>& signals = epoch.satellites[k].signals;
    const auto combined_m = [&](std::size_t first, std::size_t second, double share) {
      const double second_m = fitted.data[place + second].residual_m;
      return fitted.range_errors_m[k] + second_m + share * (fitted.data[place + first].residual_m - second_m);
    };
    ResidualSizes own;
    if (signals.size() > 1) {
      const double share = ionosphere_free_share(signals[0], signals[1]);
      if (signals[0].code && signals[1].code) own.code_m = combined_m(0, 2, share);
      if (signals[0].phase && signals[1].phase) own.phase_m = combined_m(1, 3, share);
    } else if (signals[0].code && signals[0].phase) {
      own.mean_of_code_and_phase_m = combined_m(0, 1, 0.5);
    }
    visit(epoch.satellites[k], own);
    place += 2 * signals.size();
  }
}

}  // namespace perigee::nav
