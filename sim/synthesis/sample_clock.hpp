#pragma once

#include <array>

#include "sim/synthesis/cubic.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::sim {

// The receiver's one oscillator drives every sampler and mixer. Its reading counts from the first sample, and hours of
// it take more digits than a `double` has.

/// A run is planned in legs of a tenth of a second by that clock, which are the same for all bands.
inline constexpr int legs_per_second = 10;

[[nodiscard]] inline long double leg_reading_s(std::int64_t leg) {
  return static_cast<long double>(leg) / legs_per_second;
}

/// When the leg really starts.
[[nodiscard]] GpsTime leg_start(const Truth& truth, std::int64_t leg);

/// An instant, counted from the start of a leg.
struct Moment {
  /// By the receiver's clock.
  double reading_s;
  /// What true time has gained on it.
  double lag_s;

  [[nodiscard]] double true_s() const { return reading_s + lag_s; }
};

/// A carrier that comes with no delay, as the mixer leaves it throughout one leg.
struct Beat {
  double carrier_hz;
  double offset_hz;
  double start_cycles;

  [[nodiscard]] double cycles_at(Moment moment) const {
    return start_cycles + offset_hz * moment.reading_s + carrier_hz * moment.lag_s;
  }
};

/// The oscillator throughout one leg, and a little beyond.
class LegClock {
 public:
  LegClock(const Truth& truth, std::int64_t leg);

  [[nodiscard]] std::int64_t leg() const { return leg_; }
  [[nodiscard]] Moment moment(long double reading_s) const;
  [[nodiscard]] Beat beat(double carrier_hz, double center_hz) const;

 private:
  /// Short enough to follow the oscillator's noise to micrometres.
  static constexpr int pieces = 10;
  static constexpr double piece_s = 1.0 / legs_per_second / pieces;

  std::int64_t leg_;
  double start_lag_s_;
  std::array<Cubic, pieces> lags_s_;
};

}  // namespace perigee::sim
