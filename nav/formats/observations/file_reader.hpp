#pragma once

#include <memory>
#include <set>

#include "nav/formats/observations/body.hpp"
#include "nav/formats/rinex_observations.hpp"

namespace perigee::nav {

/// Turns the records of one file, plain or compact, into epochs, and acts on its events.
class ObservationFileReader {
 public:
  ObservationFileReader(const std::filesystem::path& path, Reporter& reporter);

  [[nodiscard]] ObservationFile read() &&;

 private:
  void read_epoch(const EpochLine& epoch);
  void read_event(const EpochLine& event);
  void skip_slip_records(const EpochLine& event);
  void add_observations(const SatelliteRecord& record);
  void note_movement(const std::string& what);
  void finish();

  std::string name_;
  Reporter& reporter_;
  LineReader lines_;
  ObservationHeaderParser parser_;
  std::unique_ptr<ObservationBody> body_;
  ObservationFile file_;
  std::vector<GpsTime> power_failures_;
  /// The systems that have had a record since the types last changed.
  std::set<System> systems_seen_;
  /// Of the epoch in hand. Each epoch takes a copy of just the right size.
  std::vector<Observation> observations_;
};

}  // namespace perigee::nav
