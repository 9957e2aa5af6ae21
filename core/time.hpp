#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace perigee {

using Seconds = std::chrono::duration<double>;

inline constexpr int seconds_per_day = 86'400;
inline constexpr int seconds_per_week = 7 * seconds_per_day;

/// A date and a time of day, in whichever time scale the context names.
struct Calendar {
  int year = 1980;
  int month = 1;
  int day = 6;
  int hour = 0;
  int minute = 0;
  double second = 0;

  [[nodiscard]] bool valid() const;
};

/// An instant of GPS time: whole seconds since 1980-01-06 and a fraction, so it resolves 1e-16 s at any date.
class GpsTime {
 public:
  constexpr GpsTime() = default;

  [[nodiscard]] static GpsTime from_week(int week, double seconds_of_week);
  [[nodiscard]] static GpsTime from_calendar(const Calendar& gps);
  [[nodiscard]] static GpsTime from_utc(const Calendar& utc);

  [[nodiscard]] std::int64_t whole_seconds() const { return seconds_; }
  /// In [0, 1).
  [[nodiscard]] double fraction_s() const { return fraction_s_; }
  [[nodiscard]] int week() const;
  [[nodiscard]] double seconds_of_week() const;

  /// The seconds are rounded to `decimals` first, so that they never print as 60.
  [[nodiscard]] Calendar calendar(int decimals = 9) const;
  /// GPS time minus UTC.
  [[nodiscard]] int leap_seconds() const;
  /// A leap second reads as the first second of the next day.
  [[nodiscard]] Calendar utc(int decimals = 9) const;

  /// The instant nearest to this one that has the given time of week.
  [[nodiscard]] GpsTime nearest_with_seconds_of_week(double seconds_of_week) const;

  [[nodiscard]] GpsTime operator+(Seconds duration) const;
  [[nodiscard]] GpsTime operator-(Seconds duration) const { return *this + -duration; }
  [[nodiscard]] Seconds operator-(const GpsTime& earlier) const {
    return Seconds{static_cast<double>(seconds_ - earlier.seconds_) + (fraction_s_ - earlier.fraction_s_)};
  }
  auto operator<=>(const GpsTime&) const = default;

 private:
  constexpr GpsTime(std::int64_t seconds, double fraction_s) : seconds_(seconds), fraction_s_(fraction_s) {}

  std::int64_t seconds_ = 0;
  double fraction_s_ = 0;
};

/// "2020-06-25T12:11:52.000".
[[nodiscard]] std::string to_iso8601(const Calendar& calendar, int decimals = 3);
[[nodiscard]] std::string to_iso8601(GpsTime time, int decimals = 3);

/// Reads "2020-06-25", optionally followed by "T12:11", ":52.5", and "Z" or an offset such as "+02:00", which is
/// taken off. Empty for anything else.
[[nodiscard]] std::optional<Calendar> parse_iso8601(std::string_view text);

}  // namespace perigee
