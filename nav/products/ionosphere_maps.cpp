#include "nav/products/ionosphere_maps.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/constants.hpp"
#include "nav/products/joining.hpp"

namespace perigee::nav {
namespace {

/// The delay of 1e16 electrons per square metre, times the square of the frequency.
constexpr double delay_m_hz2_per_tecu = 40.308e16;
constexpr Seconds longest_step{4 * 3600};
/// The maps' day, which is UTC's, starts some seconds after the observations' day.
constexpr Seconds reach{60};

/// Bilinear, at fractional indices. NaN outside the grid and beside a missing value.
double value_at(const std::vector<float>& values, const TecMap& map, double row, double column) {
  const int rows = map.latitudes.count;
  const int columns = map.longitudes.count;
  if (values.empty() || !(row >= 0 && row <= rows - 1 && column >= 0 && column <= columns - 1)) return NAN;
  const int i = std::min(static_cast<int>(row), rows - 2);
  const int j = std::min(static_cast<int>(column), columns - 2);
  const auto along = [&](const float* cell) { return cell[0] + (column - j) * (cell[1] - cell[0]); };
  return (i + 1 - row) * along(&values[i * columns + j]) + (row - i) * along(&values[(i + 1) * columns + j]);
}

struct Reading {
  double tec_tecu = 0;
  double rms_tecu = 0;
};

Reading read_map(const TecMap& map, double latitude_deg, double longitude_deg, GpsTime time) {
  // The ionosphere stays under the Sun while the Earth turns.
  const double turned_deg = longitude_deg + 360 * (time - map.time).count() / seconds_per_day;
  const double columns_per_turn = 360 / std::abs(map.longitudes.step_deg);
  double column = (turned_deg - map.longitudes.first_deg) / map.longitudes.step_deg;
  column -= columns_per_turn * std::floor(column / columns_per_turn);

  // Global maps stop one row short of the poles.
  double row = (latitude_deg - map.latitudes.first_deg) / map.latitudes.step_deg;
  const double edge = std::clamp(row, 0.0, map.latitudes.count - 1.0);
  const double edge_deg = map.latitudes.first_deg + edge * map.latitudes.step_deg;
  if (std::abs(edge_deg) + std::abs(map.latitudes.step_deg) >= 90) row = edge;
  return {value_at(map.tec_tecu, map, row, column), value_at(map.rms_tecu, map, row, column)};
}

}  // namespace

IonosphereMaps::IonosphereMaps(const std::vector<TecTable>& tables) {
  std::vector<std::span<const TecMap>> parts;
  parts.reserve(tables.size());
  for (const TecTable& table : tables) parts.emplace_back(table.maps);
  maps_ = join(std::move(parts));
}

std::optional<IonosphereMaps::Vertical> IonosphereMaps::vertical(double latitude_rad, double longitude_rad,
                                                                 GpsTime time) const {
  const auto read = [&](const TecMap& map) {
    return read_map(map, latitude_rad / radians_per_degree, longitude_rad / radians_per_degree, time);
  };
  const Bracket around(maps_, time);
  Reading reading;
  if (around.width() <= longest_step && around.since > Seconds{0}) {
    const Reading before = read(*around.before);
    const Reading after = read(*around.after);
    reading = {before.tec_tecu + around.fraction() * (after.tec_tecu - before.tec_tecu),
               before.rms_tecu + around.fraction() * (after.rms_tecu - before.rms_tecu)};
  } else if (const TecMap* nearest = around.nearest(reach)) {
    reading = read(*nearest);
  } else {
    return std::nullopt;
  }
  if (std::isnan(reading.tec_tecu)) return std::nullopt;
  return Vertical{reading.tec_tecu, std::isnan(reading.rms_tecu) ? std::nullopt : std::optional(reading.rms_tecu)};
}

std::optional<IonosphereMaps::Slant> IonosphereMaps::slant(const Position<Itrf>& receiver,
                                                           const Direction<Itrf>& line_of_sight, double carrier_hz,
                                                           GpsTime time) const {
  const TecMap* nearest = Bracket(maps_, time).nearest(longest_step);
  if (nearest == nullptr || norm(receiver) >= nearest->shell_radius_m) return std::nullopt;
  const double shell_m = nearest->shell_radius_m;

  // Distances along the ray count from its point nearest to the geocentre.
  const double receiver_along_m = dot(receiver, line_of_sight);
  const double pierce_along_m =
      std::sqrt(shell_m * shell_m - dot(receiver, receiver) + receiver_along_m * receiver_along_m);
  const auto [x, y, z] = (pierce_along_m - receiver_along_m) * line_of_sight;
  const Position<Itrf> pierce = receiver + Position<Itrf>{x, y, z};
  const auto content =
      vertical(std::atan2(pierce.z, std::hypot(pierce.x, pierce.y)), std::atan2(pierce.y, pierce.x), time);
  if (!content) return std::nullopt;

  const double metres_per_tecu = shell_m / pierce_along_m * delay_m_hz2_per_tecu / (carrier_hz * carrier_hz);
  Slant delay{.delay_m = metres_per_tecu * content->tec_tecu};
  if (content->rms_tecu) delay.rms_m = metres_per_tecu * *content->rms_tecu;
  return delay;
}

std::optional<TimeSpan> IonosphereMaps::span() const {
  if (maps_.empty()) return std::nullopt;
  return TimeSpan{maps_.front().time, maps_.back().time};
}

ProductSummary summarise(const TecTable& table) {
  const TecMap& first = table.maps.front();
  return {.span = TimeSpan{first.time, table.maps.back().time},
          .counts = {{"maps", table.maps.size()}, {"differential_biases", table.biases.differential.size()}},
          .notes = {fmt::format("{:g} by {:g} degrees", std::abs(first.latitudes.step_deg),
                                std::abs(first.longitudes.step_deg))}};
}

}  // namespace perigee::nav
