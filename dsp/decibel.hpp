#pragma once

#include <algorithm>
#include <cmath>

namespace perigee::dsp {

/// An estimated power may come out negative, so the result stops at -100 dB.
[[nodiscard]] inline double to_db(double power_ratio) { return 10 * std::log10(std::max(power_ratio, 1e-10)); }
[[nodiscard]] inline double from_db(double decibels) { return std::pow(10.0, decibels / 10); }

}  // namespace perigee::dsp
