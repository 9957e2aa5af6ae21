#pragma once

#include <filesystem>
#include <functional>

#include "sim/truth/truth.hpp"

namespace perigee::sim {

/// What a receiver's observations hold.
struct ObservationTally {
  std::int64_t epochs = 0;
  /// Of one signal at one epoch.
  std::int64_t observations = 0;
  std::int64_t slips = 0;
  std::int64_t outliers = 0;
};

struct SimulatedEpoch;

/// They are shown what goes into the files. Either may be empty.
struct Onlookers {
  std::function<void(GpsTime, const ReceiverState&)> state;
  std::function<void(const SimulatedEpoch&)> epoch;
};

/// Writes truth.csv; for a spacecraft truth.sp3 and attitude.csv; and, if the scenario asks for them, observations.rnx
/// with truth-paths.csv and truth-events.csv. `advance` is told of each further stretch of seconds that is done.
ObservationTally write_receiver_files(const Truth& truth, const std::filesystem::path& folder,
                                      const std::function<void(double)>& advance, const Onlookers& onlookers = {});

/// About what they take.
[[nodiscard]] double receiver_file_bytes(const Truth& truth);

}  // namespace perigee::sim
