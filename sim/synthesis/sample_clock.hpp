#pragma once

#include <cmath>

#include "sim/scenario/scenario.hpp"

namespace perigee::sim {

/// The receiver's one oscillator, which drives both the sampler and the mixer. It is right at the first sample.
/// Hours of a high IF take more digits than a `double` has.
class SampleClock {
 public:
  explicit SampleClock(const Scenario& scenario)
      : start_(scenario.start),
        rate_hz_(scenario.bands[0].rate_hz),
        center_hz_(scenario.bands[0].center_hz),
        error_(scenario.oscillator_offset_ppm * 1e-6) {}

  /// When the sample is really taken.
  [[nodiscard]] GpsTime time_of(std::int64_t sample) const {
    const long double elapsed_s = reading_s(sample) / (1.0L + error_);
    const long double whole_s = std::floor(elapsed_s);
    return start_ + Seconds{static_cast<double>(whole_s)} + Seconds{static_cast<double>(elapsed_s - whole_s)};
  }

  /// The phase, after the mixer, of a carrier that comes with no delay.
  [[nodiscard]] long double beat_cycles(double carrier_hz, std::int64_t sample) const {
    return (carrier_hz - center_hz_ - carrier_hz * error_ / (1 + error_)) * reading_s(sample);
  }

 private:
  [[nodiscard]] long double reading_s(std::int64_t sample) const { return static_cast<long double>(sample) / rate_hz_; }

  GpsTime start_;
  double rate_hz_;
  double center_hz_;
  long double error_;
};

}  // namespace perigee::sim
