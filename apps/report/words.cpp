#include "apps/report/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"

namespace perigee::apps::report {

std::string fixed(double value, int decimals) {
  if (!std::isfinite(value)) return "–";
  return fmt::format("{:.{}f}", std::abs(value) < 0.5 * std::pow(10, -decimals) ? 0 : value, decimals);
}

std::string length_text(double length_m) {
  const double size_m = std::abs(length_m);
  if (!std::isfinite(size_m)) return "–";
  if (size_m < 0.3) return fmt::format("{} mm", fixed(1e3 * length_m, size_m < 1e-3 ? 2 : size_m < 0.1 ? 1 : 0));
  if (size_m < 1e4) return fmt::format("{} m", fixed(length_m, size_m < 10 ? 2 : size_m < 100 ? 1 : 0));
  return fmt::format("{:.1f} km", length_m / 1e3);
}

std::string share_text(double part, double whole) {
  if (!(whole > 0)) return "–";
  return part == whole ? "100 %" : fmt::format("{:.1f} %", std::min(100 * part / whole, 99.9));
}

std::string duration_text(double duration_s) {
  if (duration_s < 1) return fmt::format("{:.3g} ms", 1e3 * std::min(duration_s, 0.999));
  if (duration_s < 180) return fmt::format("{:.3g} s", duration_s);
  if (duration_s < 7200) return fmt::format("{:.3g} min", duration_s / 60);
  if (duration_s < 3 * seconds_per_day) return fmt::format("{:.3g} h", duration_s / 3600);
  return fmt::format("{:.4g} days", duration_s / seconds_per_day);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string span_text(const nav::TimeSpan& span) {
  std::string first = to_iso8601(span.first, 0);
  std::string last = to_iso8601(span.last, 0);
  constexpr std::size_t date_size = 10;
  first[date_size] = last[date_size] = ' ';
  if (first == last) return fmt::format("{} GPS", first);
  return fmt::format("{} to {} GPS", first,
                     last.starts_with(first.substr(0, date_size)) ? last.substr(date_size + 1) : last);
}

std::string place_text(const nav::Position<nav::Itrf>& position, double sigma_m) {
  const auto [latitude_rad, longitude_rad, height_m] = nav::to_geodetic(position);
  const int decimals = sigma_m < 0.2 ? 3 : 1;
  const auto angle = [&](double angle_rad, const char* sides) {
    return fmt::format("{:.{}f}° {}", std::abs(angle_rad) / radians_per_degree, decimals + 5, sides[angle_rad < 0]);
  };
  return fmt::format("{}, {}, {} m", angle(latitude_rad, "NS"), angle(longitude_rad, "EW"), fixed(height_m, decimals));
}

}  // namespace perigee::apps::report
