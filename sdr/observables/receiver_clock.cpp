#include "sdr/observables/receiver_clock.hpp"

namespace perigee::sdr {

GpsTime ReceiverClock::time_at(dsp::StreamTime instant) const {
  return time_ + Seconds{(instant - instant_) * (1 + lead_rate_)};
}

dsp::StreamTime ReceiverClock::instant_of(GpsTime time) const {
  return instant_ + (time - time_).count() / (1 + lead_rate_);
}

double ReceiverClock::lead_s(dsp::StreamTime instant) const { return lead_s_ + (instant - instant_) * lead_rate_; }

bool ReceiverClock::steer(dsp::StreamTime instant, double offset_s, double drift) {
  constexpr double dead_band_s = 100e-9;
  constexpr double jump_s = 10e-6;
  constexpr double time_constant_s = 30;
  if (std::abs(offset_s) > jump_s) {
    set(instant, offset_s, drift);
    return true;
  }
  if (std::abs(offset_s) > dead_band_s) {
    set(instant, 0, drift + (offset_s - std::copysign(dead_band_s / 2, offset_s)) / time_constant_s);
  }
  return false;
}

void ReceiverClock::set(dsp::StreamTime instant, double offset_s, double drift) {
  time_ = time_at(instant) - Seconds{offset_s};
  lead_s_ = lead_s(instant) - offset_s;
  instant_ = instant;
  lead_rate_ = (1 + lead_rate_) * (1 - drift) - 1;
}

}  // namespace perigee::sdr
