#include "sdr/channels/time_anchor.hpp"

#include <cmath>

namespace perigee::sdr {
namespace {

/// GLONASS's time takes the table of leap seconds, and SBAS's is seldom sent with care.
bool may_be_whole_seconds_off(System system) { return system == System::glonass || system == System::sbas; }

}  // namespace

double TimeAnchor::time_of_week_s(double periods) const {
  return anchor_->time_of_week_s + seconds_between(anchor_->period, periods);
}

GpsTime TimeAnchor::time_at(double periods, GpsTime near) const {
  return near.nearest_with_seconds_of_week(anchor_->time_of_week_s) +
         Seconds{seconds_between(anchor_->period, periods)};
}

TimeAnchor::Verdict TimeAnchor::take_frame(std::int64_t period, std::optional<int> told_s) {
  Verdict verdict = Verdict::agrees;
  if (anchor_) {
    if (anchor_->source != Source::own_frame && may_be_whole_seconds_off(signal_->system)) told_s.reset();
    const double expected_s = time_of_week_s(static_cast<double>(period));
    const double off_s = std::remainder(told_s.value_or(0) - expected_s, told_s ? seconds_per_week : 1);
    if (std::abs(off_s) > signal_->period_s() / 2) {
      const bool borrowed = anchor_->source == Source::other_band || anchor_->source == Source::almanac;
      verdict = borrowed ? Verdict::borrowed_wrongly : Verdict::samples_lost;
      anchor_.reset();
    }
  }
  if (told_s) anchor_ = {period, *told_s, Source::own_frame};
  last_frame_period_ = period;
  return verdict;
}

std::optional<std::int64_t> TimeAnchor::start_of_second(double periods, GpsTime time, Source source) const {
  const double tolerance_s = source == Source::almanac ? 100e-6 : 5e-6;
  const std::int64_t period = std::llround(periods - time.fraction_s() / signal_->period_s());
  if (std::abs(seconds_between(period, periods) - time.fraction_s()) > tolerance_s) return std::nullopt;
  return period;
}

void TimeAnchor::set(std::int64_t period, GpsTime second, Source source) {
  anchor_ = {period, static_cast<int>(second.whole_seconds() % seconds_per_week), source};
}

void TimeAnchor::set_roughly(double periods, GpsTime time) {
  if (!last_frame_period_) return;
  const GpsTime latest = time - Seconds{seconds_between(*last_frame_period_, periods) - rough_s};
  if (latest.fraction_s() < 2 * rough_s) set(*last_frame_period_, latest, Source::receiver);
}

void TimeAnchor::forget() {
  anchor_.reset();
  last_frame_period_.reset();
}

}  // namespace perigee::sdr
