#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "nav/products/clock_history.hpp"
#include "nav/products/orbit_source.hpp"
#include "nav/products/trajectory.hpp"

namespace perigee::nav {

/// An analysis centre's orbits and clocks. Positions are of the centre of mass. Clocks refer to the centre's
/// ionosphere-free pair of codes, so `l1_group_delay_s` is zero and a `BiasTable` takes its place. `range_sigma_m`
/// holds only what interpolation and extrapolation add to the products' own error.
class PreciseOrbits final : public OrbitSource {
 public:
  /// Files may come in any order and overlap. The SP3's clocks serve only for a system that no clock file has, since
  /// the two need not share a datum.
  explicit PreciseOrbits(const std::vector<OrbitTable>& orbits, const std::vector<ClockTable>& clocks = {});

  [[nodiscard]] std::optional<SatelliteState> state(SatelliteId satellite, GpsTime time) const override;

  /// Those with both an orbit and a clock.
  [[nodiscard]] std::vector<SatelliteId> satellites() const;
  [[nodiscard]] const std::optional<TimeSpan>& orbit_span() const { return orbit_span_; }
  [[nodiscard]] const std::optional<TimeSpan>& clock_span() const { return clock_span_; }
  /// The names of the files' frames, each once. More than one deserves a warning.
  [[nodiscard]] const std::vector<std::string>& frames() const { return frames_; }
  /// The first epoch of each clock file that takes over from another, in order. Phases jump there. A signal received
  /// at that epoch, and so sent just before it, already has the new file's clock.
  [[nodiscard]] const std::vector<GpsTime>& clock_boundaries() const { return clock_boundaries_; }

 private:
  std::map<SatelliteId, Trajectory> trajectories_;
  std::map<System, ClockHistory> clocks_;
  std::optional<TimeSpan> orbit_span_;
  std::optional<TimeSpan> clock_span_;
  std::vector<std::string> frames_;
  std::vector<GpsTime> clock_boundaries_;
};

}  // namespace perigee::nav
