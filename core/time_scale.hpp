#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/time.hpp"

namespace perigee {

/// By their nominal relations: the nanoseconds that separate the systems' clocks are left to the estimators.
enum class TimeScale : std::uint8_t { gps, galileo, beidou, glonass, utc, tai, tt };

/// The instant at which a clock on that scale shows `reading`. GLONASS time is UTC plus three hours.
[[nodiscard]] GpsTime from_scale(const Calendar& reading, TimeScale scale);
[[nodiscard]] Calendar to_scale(GpsTime time, TimeScale scale, int decimals = 9);

/// The scale of the time tags in a RINEX or SP3 file that says "GPS", "GAL", "BDT", "GLO" and so on. "GLO" gives UTC,
/// since those files leave out the three hours.
[[nodiscard]] std::optional<TimeScale> time_scale_of_label(std::string_view label);

/// BeiDou time began at this GPS week's 14th second.
inline constexpr int beidou_first_week = 1356;
inline constexpr Seconds gps_minus_beidou{14};

}  // namespace perigee
