#pragma once

#include <functional>
#include <optional>
#include <string>

#include "sdr/dating.hpp"
#include "sdr/diagnosis/sample_probe.hpp"
#include "sdr/epoch_maker.hpp"
#include "sdr/faults/interference_log.hpp"
#include "sdr/receiver_status.hpp"

namespace perigee::sdr {

class FrontEnd;

/// Where results go as they are made.
struct ReceiverSinks {
  EpochSink epoch;
  /// All that has been decoded, whenever it grows.
  std::function<void(const nav::BroadcastStore&)> navigation;
  std::function<void(const E6Page&)> e6_page = [](const E6Page&) {};
  /// Empty if nobody looks, which saves making it.
  std::function<void(const ReceiverStatus&)> status;
  /// What a warm start needs: after the first fix, then every minute, and at the end. It may be empty too.
  std::function<void(const SavedState&)> state;
  /// For a record of the run: after the first step, and then at each whole second of samples. It may be empty too.
  std::function<void(const FrontEnd&, const ReceiverStatus&)> history;
};

struct ReceiverSummary {
  double duration_s = 0;
  SatelliteRecords satellites;
  EpochTally tally;
  /// How far into the samples the first fix was made. Earlier epochs got theirs in hindsight.
  std::optional<double> first_fix_s;
  DateSource date_source = DateSource::guess;
  /// What ended the samples before their time.
  std::optional<std::string> fault;
  /// If there was no fix: how far the receiver got, and the likely cause.
  std::optional<std::string> diagnosis;
  Losses losses;
  /// For each band.
  std::vector<Interference> interference;
};

/// Receives the streams from their first samples to their last. The result depends on the samples and settings alone,
/// unless a source cannot wait for it.
/// `reopen`, if given, lets a diagnosis try other sample formats on the first.
[[nodiscard]] ReceiverSummary receive(const SampleSources& sources, const ReceiverSettings& settings,
                                      const ReceiverSinks& sinks, Reporter& reporter, const Reopen& reopen = {});

}  // namespace perigee::sdr
