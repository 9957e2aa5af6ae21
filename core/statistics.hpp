#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace perigee {

/// Of one value or more.
[[nodiscard]] inline double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// The standard deviation of normal values, from their median distance to the median, so outliers do not move it.
[[nodiscard]] inline double robust_sigma(std::vector<double> values) {
  const double centre = median(values);
  for (double& value : values) value = std::abs(value - centre);
  return 1.4826 * median(std::move(values));
}

}  // namespace perigee
