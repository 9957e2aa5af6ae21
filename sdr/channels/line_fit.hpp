#pragma once

#include <cmath>

namespace perigee::sdr {

/// The slope of a running straight-line fit that forgets old points exponentially.
class LineFit {
 public:
  explicit LineFit(double memory_s) : memory_s_(memory_s) {}

  /// The point stands for `span_s` of time.
  void add(double time_s, double value, double span_s) {
    const double keep = 1 - span_s / memory_s_;
    weight_s_ = keep * weight_s_ + span_s;
    const double from_mean_s = time_s - mean_time_s_;
    mean_time_s_ += from_mean_s * span_s / weight_s_;
    mean_value_ += (value - mean_value_) * span_s / weight_s_;
    spread_s3_ = keep * spread_s3_ + span_s * from_mean_s * (time_s - mean_time_s_);
    covariance_ = keep * covariance_ + span_s * from_mean_s * (value - mean_value_);
  }

  [[nodiscard]] double duration_s() const { return weight_s_; }
  [[nodiscard]] double slope() const { return covariance_ / spread_s3_; }
  /// For white noise that averages to `sigma` in one second.
  [[nodiscard]] double slope_sigma(double sigma) const { return sigma / std::sqrt(spread_s3_); }

 private:
  double memory_s_;
  double weight_s_ = 0;
  double mean_time_s_ = 0;
  double mean_value_ = 0;
  double spread_s3_ = 0;
  double covariance_ = 0;
};

}  // namespace perigee::sdr
