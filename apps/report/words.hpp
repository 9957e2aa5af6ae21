#pragma once

#include <string>

#include "nav/frames/geodetic.hpp"
#include "nav/products/time_span.hpp"

namespace perigee::apps::report {

// Each gives a dash for NaN.

[[nodiscard]] std::string fixed(double value, int decimals);
/// "4.2 mm", "1.25 m" or "220.4 km".
[[nodiscard]] std::string length_text(double length_m);
/// "99.9 %" unless the part is the whole.
[[nodiscard]] std::string share_text(double part, double whole);

/// "40 ms", "12.5 s", "3.2 h".
[[nodiscard]] std::string duration_text(double duration_s);
/// "1 satellite", "2 satellites".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);
[[nodiscard]] std::string span_text(const nav::TimeSpan& span);
/// "55.493563° N, 8.456821° E, 59.5 m", with as many digits as an error of this size leaves sense in.
[[nodiscard]] std::string place_text(const nav::Position<nav::Itrf>& position, double sigma_m);

}  // namespace perigee::apps::report
