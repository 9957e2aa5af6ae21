#pragma once

#include <cmath>
#include <cstdint>

namespace perigee::dsp {

/// A place in the stream, between two samples as a rule. A lone `double` would lose centimetres within days.
class SampleTime {
 public:
  constexpr SampleTime() = default;
  constexpr explicit SampleTime(std::int64_t sample) : sample_(sample) {}

  /// The last sample at or before this place.
  [[nodiscard]] std::int64_t sample() const { return sample_; }
  [[nodiscard]] double fraction() const { return fraction_; }

  [[nodiscard]] SampleTime operator+(double samples) const {
    const double whole = std::floor(fraction_ + samples);
    SampleTime sum(sample_ + static_cast<std::int64_t>(whole));
    sum.fraction_ = fraction_ + samples - whole;
    return sum;
  }
  /// In samples.
  [[nodiscard]] double operator-(const SampleTime& earlier) const {
    return static_cast<double>(sample_ - earlier.sample_) + (fraction_ - earlier.fraction_);
  }

 private:
  std::int64_t sample_ = 0;
  double fraction_ = 0;
};

/// The time since the first sample, by the front end's oscillator: the axis that streams of any rate share.
class StreamTime {
 public:
  constexpr StreamTime() = default;
  StreamTime(SampleTime place, double rate_hz) {
    const auto sample = static_cast<double>(place.sample());
    const double whole_s = std::floor(sample / rate_hz);
    seconds_ = SampleTime(static_cast<std::int64_t>(whole_s)) +
               (std::fma(-whole_s, rate_hz, sample) + place.fraction()) / rate_hz;
  }

  [[nodiscard]] SampleTime place(double rate_hz) const {
    const auto whole_s = static_cast<double>(seconds_.sample());
    const double sample = std::floor(whole_s * rate_hz);
    return SampleTime(static_cast<std::int64_t>(sample)) +
           (std::fma(whole_s, rate_hz, -sample) + fraction_s() * rate_hz);
  }
  [[nodiscard]] double fraction_s() const { return seconds_.fraction(); }
  /// Not for ranging.
  [[nodiscard]] double elapsed_s() const { return seconds_ - SampleTime(); }

  [[nodiscard]] StreamTime operator+(double duration_s) const { return StreamTime(seconds_ + duration_s); }
  [[nodiscard]] StreamTime operator-(double duration_s) const { return *this + -duration_s; }
  /// In seconds.
  [[nodiscard]] double operator-(const StreamTime& earlier) const { return seconds_ - earlier.seconds_; }

 private:
  explicit StreamTime(SampleTime seconds) : seconds_(seconds) {}

  SampleTime seconds_;
};

}  // namespace perigee::dsp
