#pragma once

#include <map>

#include "core/observation.hpp"
#include "nav/formats/observation_header.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::nav {

/// Writes RINEX 3.05 or 4 epoch by epoch. The file is valid after each.
class RinexObservationWriter {
 public:
  RinexObservationWriter(const std::filesystem::path& path, const ObservationHeader& header);

  /// An epoch without observations is passed over, and so is a signal that the header does not list. A value too
  /// large for its column is left blank, except that a phase drops whole billions of cycles and flags the step.
  void write(const ObservationEpoch& epoch);

 private:
  [[nodiscard]] std::string format_signal(const Observation& observation);

  /// What the file's reader knows of one signal's phase.
  struct PhaseState {
    double dropped_cycles = 0;
    /// A loss of lock is flagged on the next phase written.
    bool flag_due = false;
  };

  OutputFile file_;
  std::map<System, std::vector<ObservationCode>> codes_;
  std::map<std::pair<SatelliteId, ObservationCode>, PhaseState> phases_;
};

}  // namespace perigee::nav
