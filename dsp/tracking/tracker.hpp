#pragma once

#include <optional>
#include <vector>

#include "dsp/acquisition/snapshot.hpp"
#include "dsp/correlation/correlator.hpp"
#include "dsp/tracking/carrier_loop.hpp"
#include "dsp/tracking/code_loop.hpp"
#include "dsp/tracking/lock_monitor.hpp"
#include "dsp/tracking/pattern_sync.hpp"
#include "dsp/tracking/settings.hpp"
#include "dsp/tracking/side_peak_guard.hpp"
#include "dsp/tracking/symbol.hpp"

namespace perigee::dsp {

/// The loops at the end of a coherent interval during which they were locked. Seconds are those of the sample clock.
struct TrackPoint {
  SampleTime time;
  /// The code period that starts at `time`, counted from the first one tracked.
  std::int64_t period;
  CarrierState carrier;
  /// The code's own Doppler, in hertz at the carrier.
  double code_doppler_hz;
  double cn0_dbhz;
  /// Counts the stretches of unbroken phase lock.
  int arc;
};

struct TrackerOutput {
  std::vector<TrackPoint> points;
  std::vector<Symbol> symbols;
};

/// Follows one signal of one satellite, whichever row of the signal table it is.
///
/// It pulls in with sums of one code period. Once it has found the symbol edges or the secondary code, it lengthens
/// its sums and gives symbols and measurements.
class Tracker {
 public:
  Tracker(const Detection& detection, double tuning_error_hz, const Baseband& baseband,
          const TrackingSettings& settings);

  /// Tracks every whole code period that the baseband holds, and appends to `output`.
  void advance(const Baseband& baseband, TrackerOutput& output);

  /// The code may have jumped by more than a narrow loop follows quickly.
  void pull_in_code_again() { code_loop_.restart(); }

  /// The signal is gone, its phase could not be held for too long, or whole code periods are missing from the samples.
  [[nodiscard]] bool lost() const;
  [[nodiscard]] bool synchronised() const { return pattern_place_.has_value(); }
  /// Whether a second of system time could begin with this code period, by the symbol edges or the secondary code.
  [[nodiscard]] bool starts_pattern(std::int64_t period) const {
    return synchronised() && (period - period_ + *pattern_place_) % std::ssize(pattern_) == 0;
  }
  [[nodiscard]] const Signal& signal() const { return *signal_; }
  /// Between two points.
  [[nodiscard]] double interval_s() const { return interval_periods_ * signal_->period_s(); }
  /// The signal as a search would find it now.
  [[nodiscard]] Detection detection() const;

 private:
  /// The sums of a coherent interval.
  struct Interval {
    EarlyPromptLate sums;
    std::complex<double> first_half;
    double rounding_chips = 0;
    double samples = 0;
    int periods = 0;
  };

  [[nodiscard]] double code_doppler_hz(double carrier_doppler_hz) const;
  [[nodiscard]] Oscillators oscillators() const;
  void track_period(const Baseband& baseband, const Oscillators& at, TrackerOutput& output);
  void add_to_interval(const Correlations& correlations);
  void add_to_symbol(double in_phase, TrackerOutput& output);
  [[nodiscard]] double frequency_error_hz() const;
  void close_loops(TrackerOutput& output);
  void seek_pattern(double in_phase, double samples);
  void guard_side_peaks(const Baseband& baseband, const Oscillators& at, const Correlations& correlations);
  void advance_code(double chips);
  void turn_carrier_over();

  const Signal* signal_;
  int prn_;
  double rate_hz_;
  double tuning_error_hz_;
  TrackingSettings settings_;
  Replica replica_;
  std::optional<Replica> data_replica_;

  /// The next code period, and the carrier when it starts.
  std::int64_t period_ = 0;
  SampleTime period_start_;
  CarrierState carrier_;

  CarrierLoop carrier_loop_;
  CodeLoop code_loop_;
  LockMonitor monitor_;
  std::optional<SidePeakGuard> guard_;
  Bits pattern_;
  PatternSync pattern_sync_;
  /// The next period's place in the pattern, once that is found.
  std::optional<int> pattern_place_;

  /// How often in a row the pattern was then found elsewhere.
  int misplaced_ = 0;

  int interval_periods_ = 1;
  Interval interval_;
  std::complex<double> previous_prompt_;
  /// From the period before to the last one.
  std::complex<double> turn_;
  double symbol_sum_ = 0;
  int arc_ = 0;
  std::int64_t last_point_period_ = 0;
};

}  // namespace perigee::dsp
