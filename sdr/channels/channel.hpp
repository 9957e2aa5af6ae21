#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "dsp/tracking/tracker.hpp"
#include "sdr/channels/frame_sync.hpp"
#include "sdr/channels/line_fit.hpp"
#include "sdr/code_drift.hpp"

namespace perigee::sdr {

/// A channel's code and carrier at one instant of the sample stream.
struct Measurement {
  /// The satellite clock's reading when it sent what arrived then.
  GpsTime transmitted;
  dsp::CarrierState carrier;
  double cn0_dbhz;
  /// Empty while the half cycle is open. Phases with the same number follow on from each other.
  std::optional<int> phase_arc;
};

/// One signal of one satellite, from samples to frames and to measurements with their time of transmission.
///
/// It keeps the loops' recent past, so what a later frame reveals serves earlier instants too.
class Channel {
 public:
  Channel(const dsp::Detection& detection, double tuning_error_hz, const dsp::Baseband& baseband,
          const dsp::TrackingSettings& settings);

  /// Tracks and decodes what is new in the baseband. `reference` picks the era of week numbers.
  void advance(const dsp::Baseband& baseband, GpsTime reference);
  /// The frames of the last `advance`.
  [[nodiscard]] const std::vector<nav::Decoded>& news() const { return news_; }

  [[nodiscard]] bool active() const { return !stopped_ && !tracker_.lost(); }
  /// A frame of the last `advance` came at another time than the count of code periods said.
  [[nodiscard]] bool slipped_in_time() const { return slipped_in_time_; }
  /// Until the next frame or prediction.
  void forget_time();
  /// Its measurements so far were false.
  void disown();

  /// Empty where the loops were not locked, or while the time is unknown. `near` is within days of the truth.
  [[nodiscard]] std::optional<Measurement> measure(dsp::SampleTime instant, GpsTime near) const;
  void forget_before(dsp::SampleTime instant);
  [[nodiscard]] bool has_past() const { return !past_.empty(); }

  /// An instant at which a code period began, if the loops are locked but no frame has told the time yet.
  [[nodiscard]] std::optional<dsp::SampleTime> undated_instant() const;
  /// Dates that instant by the period's start that is nearest to a prediction, if one is near.
  void date_by_prediction(GpsTime transmitted);

  [[nodiscard]] std::optional<CodeDrift> code_drift() const;
  [[nodiscard]] const dsp::Signal& signal() const { return tracker_.signal(); }
  [[nodiscard]] SatelliteId satellite() const { return signal().satellite(detection().prn); }
  [[nodiscard]] dsp::Detection detection() const { return tracker_.detection(); }
  /// As it was when the loops were last locked. Empty if they never were.
  [[nodiscard]] const std::optional<dsp::Detection>& last_locked() const { return last_locked_; }
  /// How long the loops were locked in the last `advance`.
  [[nodiscard]] double newly_locked_s() const {
    return static_cast<double>(output_.points.size()) * tracker_.interval_s();
  }

 private:
  struct Record {
    dsp::TrackPoint point;
    /// Whether the carrier loop sat half a cycle off, where that is known.
    std::optional<bool> inverted;
  };
  struct Anchor {
    std::int64_t period;
    int time_of_week_s;
  };

  void remember(const dsp::TrackPoint& point);
  void take_symbol(const dsp::Symbol& symbol, GpsTime reference);
  void take_frame(const Frame& frame, GpsTime reference);
  void settle_polarity(int arc, bool inverted);
  [[nodiscard]] double seconds_from_anchor(std::int64_t period) const;

  double rate_hz_;
  dsp::Tracker tracker_;
  dsp::TrackerOutput output_;
  FrameSync frame_sync_;
  std::unique_ptr<nav::MessageDecoder> decoder_;
  std::vector<nav::Decoded> news_;

  std::deque<Record> past_;
  std::optional<Anchor> anchor_;
  /// The latest arc whose half cycle a frame settled, and how.
  std::optional<std::pair<int, bool>> polarity_;
  std::int64_t last_frame_period_ = 0;
  dsp::SampleTime start_;
  LineFit carrier_minus_code_;
  std::optional<dsp::Detection> last_locked_;
  /// Counts the losses of time, each of which breaks the phase.
  int time_arc_ = 0;
  bool slipped_in_time_ = false;
  bool stopped_ = false;
};

}  // namespace perigee::sdr
