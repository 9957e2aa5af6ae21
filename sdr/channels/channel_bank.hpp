#pragma once

#include <map>
#include <vector>

#include "sdr/channels/channel.hpp"

namespace perigee::sdr {

/// What became of one signal of one satellite over a whole run.
struct SatelliteRecord {
  int acquisitions = 0;
  double locked_s = 0;
  /// The mean while locked.
  double cn0_dbhz = 0;
  int frames = 0;
  bool ephemeris = false;
};

using SatelliteRecords = std::map<std::pair<SignalId, int>, SatelliteRecord>;

/// All channels. One that has stopped stays until its past has been used.
class ChannelBank {
 public:
  explicit ChannelBank(const dsp::TrackingSettings& settings) : settings_(settings) {}

  void start(const dsp::Detection& detection, double tuning_error_hz, const dsp::Baseband& baseband);

  struct News {
    std::vector<nav::Decoded> frames;
    /// Satellites that had been locked, as they were last seen.
    std::vector<dsp::Detection> lost;
    /// Samples are missing, so whatever told the time until now is wrong.
    bool time_slipped = false;
  };
  /// Runs the channels in parallel. They share nothing, so the result does not depend on the threads.
  [[nodiscard]] News advance(const dsp::Baseband& baseband, GpsTime reference);

  void forget_before(dsp::SampleTime instant);

  /// By a number that is never used again.
  [[nodiscard]] const std::map<int, Channel>& all() const { return channels_; }
  [[nodiscard]] std::map<int, Channel>& all() { return channels_; }
  [[nodiscard]] std::vector<dsp::Detection> tracked() const;
  [[nodiscard]] DriftVerdict drift() const;
  [[nodiscard]] const SatelliteRecords& records() const { return records_; }

 private:
  void collect(Channel& channel, News& news);

  dsp::TrackingSettings settings_;
  std::map<int, Channel> channels_;
  int started_ = 0;
  SatelliteRecords records_;
};

}  // namespace perigee::sdr
