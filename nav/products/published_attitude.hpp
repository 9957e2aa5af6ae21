#pragma once

#include <array>
#include <map>
#include <optional>
#include <vector>

#include "core/satellite.hpp"
#include "nav/frames/axes.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

struct AttitudeSample {
  GpsTime time;
  /// Of length one, scalar first. q v q* turns Earth-fixed components into the body's.
  std::array<double, 4> quaternion{};
};

/// What an ORBEX file holds about attitude.
struct AttitudeTable {
  Seconds interval{0};
  /// Each is in order of time, and not empty.
  std::map<SatelliteId, std::vector<AttitudeSample>> tracks;
};

/// The attitude that an analysis centre gave the satellites when it made its clocks.
class PublishedAttitude {
 public:
  PublishedAttitude() = default;
  /// Files may come in any order and overlap.
  explicit PublishedAttitude(const std::vector<AttitudeTable>& tables);

  /// The IGS body axes, turning evenly between samples. Empty in a gap, and more than a second beyond the samples.
  [[nodiscard]] std::optional<Axes> axes(SatelliteId satellite, GpsTime time) const;
  /// The longest of the files' intervals. A noon or midnight turn needs about 30 s.
  [[nodiscard]] Seconds interval() const { return joined_.interval; }

 private:
  AttitudeTable joined_;
};

[[nodiscard]] ProductSummary summarise(const AttitudeTable& table);

}  // namespace perigee::nav
