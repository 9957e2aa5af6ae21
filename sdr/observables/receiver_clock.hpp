#pragma once

#include "core/time.hpp"
#include "dsp/sample_time.hpp"

namespace perigee::sdr {

/// The clock that dates observations: a straight line through the sample count, bent gently to stay near GPS time.
///
/// While it is within 100 ns it is left alone, so the noise of the position stays out of the carrier phase.
class ReceiverClock {
 public:
  ReceiverClock(dsp::StreamTime instant, GpsTime time) : instant_(instant), time_(time) {}

  [[nodiscard]] GpsTime time_at(dsp::StreamTime instant) const;
  [[nodiscard]] dsp::StreamTime instant_of(GpsTime time) const;

  /// How far it has run ahead of the sample clock, and how fast it does so.
  [[nodiscard]] double lead_s(dsp::StreamTime instant) const;
  [[nodiscard]] double lead_rate() const { return lead_rate_; }

  /// Takes its offset from GPS time and its drift, as measured at `instant`. True if it was so far off that it jumped.
  bool steer(dsp::StreamTime instant, double offset_s, double drift);
  /// Takes both out at once.
  void set(dsp::StreamTime instant, double offset_s, double drift);

 private:
  dsp::StreamTime instant_;
  GpsTime time_;
  double lead_s_ = 0;
  double lead_rate_ = 0;
};

}  // namespace perigee::sdr
