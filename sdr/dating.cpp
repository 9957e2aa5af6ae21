#include "sdr/dating.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/time_scale.hpp"

namespace perigee::sdr {
namespace {

constexpr int weeks_per_era = 1024;

std::string date_of(GpsTime time) { return to_iso8601(time, 0).substr(0, 10); }

double weeks_between(GpsTime a, GpsTime b) { return std::abs((a - b).count()) / seconds_per_week; }

DateSource source_of(const nav::Decoded& frame) {
  if (frame.sender && frame.sender->system == System::glonass) return DateSource::glonass;
  if (frame.week->origin == beidou_first_week) return DateSource::beidou;
  return frame.week->origin == 0 ? DateSource::cnav : DateSource::galileo;
}

}  // namespace

std::string_view to_string(DateSource source) {
  constexpr std::array<std::string_view, 8> names{"guess",   "metadata", "--nav", "--date",
                                                  "GLONASS", "BeiDou",   "CNAV",  "Galileo"};
  return names.at(static_cast<std::size_t>(source));
}

Dating::Dating(std::optional<DateHint> hint, Reporter& reporter)
    : reporter_(reporter),
      now_(hint ? std::optional(hint->time) : std::nullopt),
      source_(hint ? hint->source : DateSource::guess) {}

// The middle of the era from April 2019 to November 2038. Today's date would make the result change with time.
GpsTime Dating::guess() { return GpsTime::from_week(5 * weeks_per_era / 2, 0); }

void Dating::take(const nav::Decoded& frame) {
  if (!frame.week || !frame.time_of_week_s) return;
  const auto dated = [&](GpsTime near) {
    return GpsTime::from_week(frame.week->nearest_gps_week(near), *frame.time_of_week_s);
  };
  if (frame.week->modulus > weeks_per_era) return take_unambiguous(dated(guess()), source_of(frame));

  // A recorder's clock that is a year wrong was never set, and says nothing about the era.
  if (source_ == DateSource::metadata && !settled_ && weeks_between(dated(*now_), *now_) > 52) {
    reporter_.warn(fmt::format("the metadata's date, {}, does not fit the week that GPS broadcasts", date_of(*now_)));
    source_ = DateSource::guess;
    now_.reset();
  }
  now_ = dated(reference());
}

void Dating::take_unambiguous(GpsTime time, DateSource source) {
  const bool other_era = now_ && weeks_between(time, *now_) > weeks_per_era / 2.0;
  if (other_era && !contradicted_ && (settled_ || source_ == DateSource::date_flag)) {
    reporter_.warn(fmt::format("{} says the date is {}, not {}; {}", to_string(source), date_of(time), date_of(*now_),
                               settled_ ? "the output has the wrong one, so run again with --date"
                                        : fmt::format("taking {}'s", to_string(source))));
    contradicted_ = true;
  }
  if (other_era && (settled_ || source < source_)) return;
  now_ = time;
  source_ = std::max(source_, source);
}

void Dating::settle() {
  if (!settled_ && source_ == DateSource::guess) {
    reporter_.warn(fmt::format(
        "the date {} is a guess: GPS week numbers repeat every 19.6 years, so it could be {}; give --date to be sure",
        date_of(reference()), date_of(reference() - Seconds{1.0 * weeks_per_era * seconds_per_week})));
  }
  settled_ = true;
}

}  // namespace perigee::sdr
