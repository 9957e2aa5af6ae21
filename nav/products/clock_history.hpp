#pragma once

#include <map>
#include <optional>
#include <vector>

#include "nav/products/clock_track.hpp"

namespace perigee::nav {

/// The clocks of one system through several files. Each file has a datum of its own, so at any time one file serves all
/// the satellites, and no line is drawn from one file to the next.
class ClockHistory {
 public:
  ClockHistory(const std::vector<ClockTable>& tables, System system);

  [[nodiscard]] std::optional<ClockPoint> at(SatelliteId satellite, GpsTime time) const;
  [[nodiscard]] bool has(SatelliteId satellite) const;
  [[nodiscard]] std::optional<TimeSpan> span() const;
  /// When one file takes over from another.
  [[nodiscard]] std::vector<GpsTime> boundaries() const;

 private:
  struct File {
    TimeSpan span;
    /// The span with the lead of the emission.
    TimeSpan own;
    std::size_t samples = 0;
    std::string agency;
    std::map<SatelliteId, ClockTrack> tracks;
  };

  [[nodiscard]] const File* file_at(GpsTime time) const;

  /// The later overrides the earlier.
  std::vector<File> files_;
};

}  // namespace perigee::nav
