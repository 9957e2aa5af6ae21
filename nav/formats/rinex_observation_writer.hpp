#pragma once

#include <map>

#include "core/observation.hpp"
#include "nav/formats/observation_header.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::nav {

/// Writes RINEX 3.05 or 4 epoch by epoch. The file is valid after each.
///
/// A GLONASS satellite that the header does not list is added to it in place, with the channel of its `carrier_hz`.
class RinexObservationWriter {
 public:
  RinexObservationWriter(const std::filesystem::path& path, const ObservationHeader& header);

  /// An epoch without observations is passed over, and so is a signal that the header does not list. A value too
  /// large for its column is left blank, except that a phase drops whole billions of cycles and flags the step.
  void write(const ObservationEpoch& epoch);

 private:
  void list_new_channels(const ObservationEpoch& epoch);
  [[nodiscard]] std::string format_signal(const Observation& observation);

  /// What the file's reader knows of one signal's phase.
  struct PhaseState {
    double dropped_cycles = 0;
    /// A loss of lock is flagged on the next phase written.
    bool flag_due = false;
  };

  OutputFile file_;
  std::map<System, std::vector<ObservationCode>> codes_;
  GlonassChannels channels_;
  /// Where in the file their list begins, and for how many satellites it has room.
  std::size_t channels_offset_ = 0;
  std::size_t channels_room_ = 0;
  std::map<std::pair<SatelliteId, ObservationCode>, PhaseState> phases_;
};

}  // namespace perigee::nav
