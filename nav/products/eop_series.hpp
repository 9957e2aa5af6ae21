#pragma once

#include <optional>
#include <vector>

#include "core/constants.hpp"
#include "nav/frames/earth_orientation.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

inline constexpr double radians_per_arcsecond = radians_per_degree / 3600;

struct EopSample {
  GpsTime time;
  EarthOrientation values;
  /// Only an ERP file gives these, and it may hold a single row.
  double pole_x_rate_radps = 0;
  double pole_y_rate_radps = 0;
  /// An ERP file has no dX and dY.
  bool has_celestial_pole = false;
  bool predicted = false;
};

/// The instant of a Modified Julian Date of UTC.
[[nodiscard]] GpsTime from_utc_mjd(double mjd);

/// The rows of one file, in order of time.
using EopTable = std::vector<EopSample>;

/// Earth orientation through time, without the tidal terms of a day and shorter.
class EopSeries {
 public:
  EopSeries() = default;
  /// Files may come in any order and overlap. A prediction never overrides a measurement.
  explicit EopSeries(const std::vector<EopTable>& tables);

  /// Empty more than a day from the samples.
  [[nodiscard]] std::optional<EarthOrientation> at(GpsTime time) const;
  /// As `at`, with the built-in history for the times, and the dX and dY, that this series lacks.
  [[nodiscard]] std::optional<EarthOrientation> at_or_built_in(GpsTime time) const;
  [[nodiscard]] std::optional<TimeSpan> span() const;
  /// The values at this time rest on a prediction.
  [[nodiscard]] bool predicted(GpsTime time) const;

 private:
  /// The last sample up to `time`, or the next if that is nearer and across a gap. Null more than a day from both.
  [[nodiscard]] const EopSample* base_at(GpsTime time) const;

  EopTable samples_;
};

/// The IERS's daily values since 1990, and a year of predictions. Parsed at the first call.
[[nodiscard]] const EopSeries& built_in_eop();

[[nodiscard]] ProductSummary summarise(const EopTable& table);

}  // namespace perigee::nav
