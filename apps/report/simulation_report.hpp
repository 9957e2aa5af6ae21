#pragma once

#include "apps/report/positions.hpp"
#include "apps/report/sky.hpp"
#include "sim/output/receiver_files.hpp"

namespace perigee::apps::report {

/// Plots the first receiver of a scenario from what is made for its files, since an orbit is dear to integrate again.
class SimulationLog {
 public:
  explicit SimulationLog(const sim::Scenario& scenario);

  /// They refer to this log.
  [[nodiscard]] sim::Onlookers onlookers();

  /// `tallies` has one for each receiver. `recording` is the first one's, if its samples went to files.
  [[nodiscard]] Report report(const sim::Truth& truth, std::span<const sim::ObservationTally> tallies,
                              const std::optional<std::filesystem::path>& recording, std::string summary,
                              std::vector<std::string> warnings);

 private:
  void look_at_samples(const sim::Truth& truth);

  GpsTime start_;
  Seconds interval_;
  std::optional<GpsTime> next_state_;
  Seconds state_interval_;
  std::optional<Positions> path_;
  bool moves_ = false;
  SkyTracks sky_;
  Trace in_view_;
  Tally counts_;
  std::map<SatelliteId, Bins> cn0_dbhz_;
};

}  // namespace perigee::apps::report
