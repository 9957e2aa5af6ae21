#include "sim/synthesis/sample_clock.hpp"

#include <algorithm>
#include <cmath>

namespace perigee::sim {
namespace {

/// True time less the reading.
double lag_s(const Truth& truth, double reading_s) {
  const double error = truth.scenario().oscillator_offset_ppm * 1e-6;
  double wander_s = 0;
  const auto lag = [&] { return -(reading_s * error + wander_s) / (1 + error); };
  for (int pass = 0; pass < 2; ++pass)
    wander_s = truth.clock_wander_s(truth.scenario().start + Seconds{reading_s + lag()});
  return lag();
}

}  // namespace

GpsTime leg_start(const Truth& truth, std::int64_t leg) {
  const long double reading_s = leg_reading_s(leg);
  const long double whole_s = std::floor(reading_s);
  return truth.scenario().start + Seconds{static_cast<double>(whole_s)} +
         Seconds{static_cast<double>(reading_s - whole_s) + lag_s(truth, static_cast<double>(reading_s))};
}

LegClock::LegClock(const Truth& truth, std::int64_t leg)
    : leg_(leg), start_lag_s_(lag_s(truth, static_cast<double>(leg_reading_s(leg)))) {
  Cubic::Knots readings_s{};
  Cubic::Knots lags_s{};
  for (int knot = -1; knot <= pieces + 1; ++knot) {
    readings_s = {readings_s[1], readings_s[2], readings_s[3], knot * piece_s};
    lags_s = {lags_s[1], lags_s[2], lags_s[3],
              lag_s(truth, static_cast<double>(leg_reading_s(leg) + readings_s[3])) - start_lag_s_};
    if (knot >= 2) lags_s_[knot - 2] = {readings_s, lags_s};
  }
}

Moment LegClock::moment(long double reading_s) const {
  const auto within_s = static_cast<double>(reading_s - leg_reading_s(leg_));
  return {within_s, lags_s_[std::clamp(static_cast<int>(within_s / piece_s), 0, pieces - 1)].at(within_s)};
}

Beat LegClock::beat(double carrier_hz, double center_hz) const {
  const long double cycles =
      (carrier_hz - center_hz) * leg_reading_s(leg_) + static_cast<long double>(carrier_hz) * start_lag_s_;
  return {carrier_hz, carrier_hz - center_hz, static_cast<double>(cycles - std::floor(cycles))};
}

}  // namespace perigee::sim
