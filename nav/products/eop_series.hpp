#pragma once

#include <optional>
#include <vector>

#include "nav/frames/earth_orientation.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

struct EopSample {
  GpsTime time;
  EarthOrientation values;
  /// Zero unless the file gives them.
  double pole_x_rate_radps = 0;
  double pole_y_rate_radps = 0;
  /// An ERP file has no dX and dY.
  bool has_celestial_pole = false;
  bool predicted = false;
};

/// The rows of one file, in order of time.
using EopTable = std::vector<EopSample>;

/// Earth orientation through time, without the tidal terms of a day and shorter.
class EopSeries {
 public:
  EopSeries() = default;
  /// Files may come in any order and overlap.
  explicit EopSeries(const std::vector<EopTable>& tables);

  /// Empty more than a day from the samples.
  [[nodiscard]] std::optional<EarthOrientation> at(GpsTime time) const;
  /// As `at`, with the built-in history for the times, and the dX and dY, that this series lacks.
  [[nodiscard]] std::optional<EarthOrientation> at_or_built_in(GpsTime time) const;
  [[nodiscard]] std::optional<TimeSpan> span() const;
  /// The values at this time rest on a prediction.
  [[nodiscard]] bool predicted(GpsTime time) const;

 private:
  EopTable samples_;
};

/// The IERS's daily values since 1990, and a year of predictions. Parsed at the first call.
[[nodiscard]] const EopSeries& built_in_eop();

[[nodiscard]] ProductSummary summarise(const EopTable& table);

}  // namespace perigee::nav
