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

}  // namespace perigee::dsp
