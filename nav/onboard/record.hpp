#pragma once

#include <optional>
#include <string>
#include <vector>

#include "nav/positioning/filtered_epoch.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::nav::onboard {

/// How the filter fared on a file.
struct Record {
  int starts = 0;
  /// In which the orbit did not follow its forces.
  std::vector<TimeSpan> disturbances;
  /// Of the misses that were not rejected.
  std::optional<double> code_rms_m;
  std::optional<double> phase_rms_m;
  /// The most that the filter had at once.
  std::size_t states = 0;
  /// A row for each satellite and epoch.
  std::string residuals_csv;
  /// The misses of those rows that were not rejected.
  std::vector<std::pair<GpsTime, FilteredResiduals>> misses;
};

}  // namespace perigee::nav::onboard
