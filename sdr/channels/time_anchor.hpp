#pragma once

#include <optional>

#include "core/time.hpp"
#include "dsp/signal_table.hpp"

namespace perigee::sdr {

/// Ties a channel's count of code periods to its satellite's clock.
class TimeAnchor {
 public:
  /// What told the time.
  enum class Source : std::uint8_t { own_frame, receiver, other_band, almanac };

  /// How far apart the clocks of two satellites may read at one instant of reception.
  static constexpr double rough_s = 0.2;

  explicit TimeAnchor(const dsp::Signal& signal) : signal_(&signal) {}

  [[nodiscard]] bool known() const { return anchor_.has_value(); }
  /// Both only while it is known. `near` is within days of the truth.
  [[nodiscard]] double time_of_week_s(double periods) const;
  [[nodiscard]] GpsTime time_at(double periods, GpsTime near) const;

  enum class Verdict : std::uint8_t {
    agrees,
    /// Whole symbols can vanish from a stream without the tracker noticing.
    samples_lost,
    /// The time came from an almanac, or from another stream that may not have begun with this one.
    borrowed_wrongly
  };
  /// Takes a frame that began on a whole second, with this period, and its time of week if it told one.
  [[nodiscard]] Verdict take_frame(std::int64_t period, std::optional<int> told_s);

  /// The code period that began the latest whole second, if `time` is what `source` says that the clock read after
  /// so many periods. Empty if the code's phase does not bear that out.
  [[nodiscard]] std::optional<std::int64_t> start_of_second(double periods, GpsTime time, Source source) const;
  void set(std::int64_t period, GpsTime second, Source source);
  /// Dates the last frame, if there was one, from a time that is good to `rough_s`.
  void set_roughly(double periods, GpsTime time);
  void forget();

 private:
  struct Anchor {
    std::int64_t period;
    int time_of_week_s;
    Source source;
  };

  [[nodiscard]] double seconds_between(std::int64_t period, double periods) const {
    return (periods - static_cast<double>(period)) * signal_->period_s();
  }

  const dsp::Signal* signal_;
  std::optional<Anchor> anchor_;
  std::optional<std::int64_t> last_frame_period_;
};

}  // namespace perigee::sdr
