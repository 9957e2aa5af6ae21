#pragma once

#include <optional>
#include <vector>

#include "dsp/acquisition/snapshot.hpp"
#include "dsp/tracking/carrier_loop.hpp"
#include "dsp/tracking/code_loop.hpp"
#include "dsp/tracking/course.hpp"
#include "dsp/tracking/demodulator.hpp"
#include "dsp/tracking/hole.hpp"
#include "dsp/tracking/jolt_watch.hpp"
#include "dsp/tracking/local_search.hpp"
#include "dsp/tracking/lock_monitor.hpp"
#include "dsp/tracking/loop_design.hpp"
#include "dsp/tracking/pattern_lock.hpp"
#include "dsp/tracking/power_meter.hpp"
#include "dsp/tracking/settings.hpp"
#include "dsp/tracking/side_lobe_guard.hpp"
#include "dsp/tracking/side_peak_guard.hpp"
#include "dsp/tracking/symbol.hpp"

namespace perigee::dsp {

inline constexpr std::size_t max_sidebands = 2;

/// The loops at the end of a coherent interval during which they had the signal. Seconds are those of the sample clock.
struct TrackPoint {
  StreamTime time;
  /// The code periods from the start of the first one tracked.
  double periods;
  CarrierState carrier;
  /// The code's own Doppler, in hertz at the carrier.
  double code_doppler_hz;
  double cn0_dbhz;
  /// Counts the stretches of unbroken phase lock.
  int arc;
  /// Or else only code and Doppler were.
  bool phase_held;
  /// The time before it that it stands for.
  double span_s;
};

struct TrackerOutput {
  std::vector<TrackPoint> points;
  /// Of each sideband. A signal without any has only the first.
  std::array<std::vector<Symbol>, max_sidebands> symbols;
  /// Of each coherent interval, over the noise's standard deviation in I or Q.
  std::vector<std::complex<float>> prompts;
  std::vector<Jolt> jolts;
  /// How long the phase was locked, measurements or not.
  double locked_s = 0;

  void clear();
};

/// Follows one signal of one satellite, whichever row of the signal table it is.
///
/// It pulls in with a Costas loop and short sums. Once it has found its place in the symbols or the pilot's code, it
/// lengthens its sums, holds a pilot with a pure phase loop, and gives symbols and measurements.
///
/// A weak signal gets longer sums and narrower loops, and one that is too weak for its phase a frequency loop. While
/// there is none, the tracker coasts: it keeps counting code periods, and searches around where the signal should be. A
/// weak detection starts with that search too.
///
/// AltBOC pulls in on its lower sideband and then adds the upper one coherently. The sum of their phases is the
/// carrier's, and the difference is the subcarrier's, which steers the code.
class Tracker {
 public:
  /// One baseband for each sideband, or one. They must outlive it.
  Tracker(const Detection& detection, double tuning_error_hz, std::span<const Baseband* const> basebands,
          const TrackingSettings& settings);

  /// Tracks as far as the basebands go, less `lag_s`, and appends to `output`. The loops coast over holes.
  void advance(TrackerOutput& output, double lag_s = 0, std::span<const Hole> holes = {});

  /// The code may have jumped by more than a narrow loop follows quickly.
  void pull_in_code_again() { code_loop_.restart(meter_.cn0_hz()); }

  /// It has given measurements, and now coasts. It then takes guidance, and must be told of the signals on its carrier
  /// whose cross-correlation it could find.
  [[nodiscard]] bool coasting() const { return measured_ && mode_ == Mode::coasting; }
  void guide(const Guidance& guidance);
  void beware_of(std::vector<Detection> others) { others_ = std::move(others); }
  /// It has given none for so long that a full search may do better.
  [[nodiscard]] bool away() const;
  /// It has given none for too long, whole code periods are missing from the samples, or it is on a side lobe.
  [[nodiscard]] bool lost() const;
  [[nodiscard]] bool phase_locked() const { return monitor_.phase_locked(); }
  /// It would notice a jolt.
  [[nodiscard]] bool steady() const { return jolts_.ready(); }
  /// The code periods, at most a second's, after which its place in the pattern comes round on a whole second.
  [[nodiscard]] int periods_per_cycle() const;
  /// Whether a second of system time could begin with this code period, by its place in the pattern.
  [[nodiscard]] bool may_start_second(std::int64_t period) const;
  [[nodiscard]] const Signal& signal() const { return *signal_; }
  /// The signal as a search would find it now. While it coasts, with the strength that it had.
  [[nodiscard]] Detection detection() const;

 private:
  /// What the carrier follows.
  enum class Mode : std::uint8_t { phase, frequency, coasting };

  /// Of each arm, with what the data adds to a pilot.
  using Prompts = std::array<std::complex<double>, max_sidebands>;

  /// The sums of a coherent interval.
  struct Interval {
    std::array<EarlyPromptLate, max_sidebands> arms;
    EarlyPromptLate inner;
    std::complex<double> first_half;
    double samples = 0;
    int steps = 0;
    /// The longest hole that it meets.
    double hole_s = 0;

    [[nodiscard]] std::complex<double> prompt() const { return arms[0].prompt + arms[1].prompt; }
  };

  [[nodiscard]] bool joined() const { return arms_in_use_ > 1; }
  /// Of the carrier that the loop follows.
  [[nodiscard]] double carrier_hz() const { return (joined() ? *signal_ : arms_[0].signal()).carrier_hz; }
  [[nodiscard]] double step_s() const { return design_.step_s(); }
  [[nodiscard]] double interval_s() const { return interval_steps_ * step_s(); }
  [[nodiscard]] bool sign_known() const { return signal_->pilot && pattern_.place(); }
  [[nodiscard]] double code_doppler_hz(double carrier_doppler_hz) const;
  [[nodiscard]] double data_clarity() const;
  [[nodiscard]] double peak_spacing_chips() const;

  // Steps and intervals, in tracker.cpp.
  [[nodiscard]] int steps_at_once(std::span<const Hole> holes) const;
  /// The first of so many alike.
  [[nodiscard]] Sweep next_sweep(int steps = 1) const;
  [[nodiscard]] Sweep on_arm(const Sweep& sweep, std::size_t arm) const;
  void track_step(const Sweep& sweep, TrackerOutput& output);
  void track_periods(const Sweep& first, int periods, TrackerOutput& output);
  void take_step(const Sweep& sweep, std::span<const Arm::Sums> sums, TrackerOutput& output);
  void move_past(const Sweep& sweep);
  void add_to_interval(std::span<const Arm::Sums> sums);
  void end_symbols(TrackerOutput& output);
  void end_period(const Sweep& last_sweep);
  void join_sidebands();
  void bridge_hole();
  [[nodiscard]] int look_at_side_peaks(const Sweep& sweep, std::span<const Arm::Sums> sums);
  void advance_code(double chips);
  void turn_carrier_over();

  // The loops, in tracker_loops.cpp.
  void tune_loops();
  void close_loops(TrackerOutput& output);
  [[nodiscard]] double signal_power() const;
  [[nodiscard]] double frequency_error_hz(double power) const;
  [[nodiscard]] double phase_error_cycles(std::complex<double> prompt, double power) const;
  void steer_phase(double error_cycles, double power);
  /// Returns the error that the watch for jolts is to see.
  double steer_code(const Prompts& prompts, double power);
  void watch(double phase_error_cycles, double code_error_chips, TrackerOutput& output);
  void measure(TrackerOutput& output);

  // Losing the signal and finding it again, in tracker_outages.cpp.
  void choose_mode(bool was_locked);
  void enter(Mode mode);
  void coast_step(const Sweep& sweep);
  [[nodiscard]] double code_reach_chips() const;
  [[nodiscard]] int side_taps() const;
  [[nodiscard]] LocalSearch::Taps look_around(const Sweep& sweep) const;
  void record(const Sweep& sweep, const LocalSearch::Taps& taps);
  void search();
  [[nodiscard]] bool may_be_ghost(double doppler_hz, double cn0_hz) const;
  [[nodiscard]] double snr_beside(double doppler_hz) const;
  [[nodiscard]] bool follows_a_tone();
  void take_up_code(double taps_ahead);

  const Signal* signal_;
  int prn_;
  double tuning_error_hz_;
  TrackingSettings settings_;
  LoopDesign design_;
  std::vector<Arm> arms_;
  std::size_t arms_in_use_ = 1;

  /// The next step is `step_` into `period_`, and starts with this carrier.
  std::int64_t period_ = 0;
  int step_ = 0;
  StreamTime time_;
  CarrierState carrier_;

  int interval_steps_;
  Interval interval_;
  std::complex<double> previous_step_;
  std::optional<std::complex<double>> previous_interval_;
  double period_in_phase_ = 0;

  PowerMeter meter_;
  CarrierLoop carrier_loop_;
  std::optional<DoubleDelta> double_delta_;
  CodeDiscriminator discriminator_;
  CodeLoop code_loop_;
  /// The loops have the set bandwidths and sums.
  bool tuned_for_strong_ = true;
  LockMonitor monitor_;
  JoltWatch jolts_;
  PatternLock pattern_;
  std::optional<SidePeakGuard> guard_;
  SideLobeGuard lobe_guard_;
  std::array<Demodulator, max_sidebands> demodulators_;

  Mode mode_ = Mode::phase;
  /// How long it has been in that mode without phase lock.
  double unlocked_s_ = 0;
  /// Since a faint signal was last told from a tone.
  double unquestioned_s_ = 0;
  Course course_;
  /// When the signal was last steady.
  double cn0_hz_;
  std::optional<LocalSearch> search_;
  std::vector<Detection> others_;

  int arc_ = 0;
  bool measured_ = false;
  /// Since the last point, without the holes.
  double silent_s_ = 0;
  double point_span_s_ = 0;
};

}  // namespace perigee::dsp
