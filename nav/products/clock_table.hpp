#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/satellite.hpp"
#include "nav/products/biases.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

struct ClockSample {
  GpsTime time;
  /// Without the periodic relativistic term.
  double offset_s = 0;
  /// The file says that the clock jumped since the previous sample.
  bool jumped = false;
};

/// What a RINEX clock file holds about satellites, in GPS time.
struct ClockTable {
  std::string agency;
  /// Each is in order of time, and not empty.
  std::map<SatelliteId, std::vector<ClockSample>> tracks;
  /// The wide-lane biases in the header of a CNES/CLS file, for a `BiasTable`.
  BiasList biases;
};

[[nodiscard]] ProductSummary summarise(const ClockTable& table);

}  // namespace perigee::nav
