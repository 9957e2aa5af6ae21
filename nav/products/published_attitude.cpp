#include "nav/products/published_attitude.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numeric>

#include "nav/products/joining.hpp"

namespace perigee::nav {
namespace {

using Quaternion = std::array<double, 4>;

constexpr Seconds reach{1};

/// The rows of the rotation into the body are its axes.
Axes axes_of(const Quaternion& q) {
  const auto [s, x, y, z] = q;
  return {{1 - 2 * (y * y + z * z), 2 * (x * y - s * z), 2 * (x * z + s * y)},
          {2 * (x * y + s * z), 1 - 2 * (x * x + z * z), 2 * (y * z - s * x)},
          {2 * (x * z - s * y), 2 * (y * z + s * x), 1 - 2 * (x * x + y * y)}};
}

/// Turns at an even rate, the short way: q and -q are the same attitude.
Quaternion slerp(const Quaternion& from, const Quaternion& to, double fraction) {
  const double cosine = std::inner_product(from.begin(), from.end(), to.begin(), 0.0);
  if (std::abs(cosine) >= 1) return from;
  const double angle_rad = std::acos(std::abs(cosine));
  const double from_weight = std::sin((1 - fraction) * angle_rad) / std::sin(angle_rad);
  const double to_weight = std::copysign(1.0, cosine) * std::sin(fraction * angle_rad) / std::sin(angle_rad);
  Quaternion between{};
  for (std::size_t i = 0; i < between.size(); ++i) between[i] = from_weight * from[i] + to_weight * to[i];
  return between;
}

}  // namespace

PublishedAttitude::PublishedAttitude(const std::vector<AttitudeTable>& tables) {
  std::map<SatelliteId, std::vector<std::span<const AttitudeSample>>> parts;
  for (const AttitudeTable& table : tables) {
    joined_.interval = std::max(joined_.interval, table.interval);
    for (const auto& [satellite, track] : table.tracks) parts[satellite].emplace_back(track);
  }
  for (auto& [satellite, tracks] : parts) joined_.tracks[satellite] = join(std::move(tracks));
}

std::optional<Axes> PublishedAttitude::axes(SatelliteId satellite, GpsTime time) const {
  const auto found = joined_.tracks.find(satellite);
  if (found == joined_.tracks.end()) return std::nullopt;
  const Bracket around(found->second, time);
  if (around.width() <= 1.5 * joined_.interval) {
    return axes_of(slerp(around.before->quaternion, around.after->quaternion, around.fraction()));
  }
  const AttitudeSample* nearest = around.nearest(reach);
  return nearest != nullptr ? std::optional(axes_of(nearest->quaternion)) : std::nullopt;
}

ProductSummary summarise(const AttitudeTable& table) {
  ProductSummary summary{.notes = {fmt::format("every {:g} s", table.interval.count())}};
  std::size_t attitudes = 0;
  for (const auto& [satellite, track] : table.tracks) {
    extend(summary.span, {track.front().time, track.back().time});
    attitudes += track.size();
  }
  summary.counts = {{"satellites", table.tracks.size()}, {"attitudes", attitudes}};
  return summary;
}

}  // namespace perigee::nav
