#include "nav/frames/geodetic.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::nav {
namespace {

constexpr double axis_ratio = 1 - earth_flattening;
constexpr double eccentricity_squared = 1 - axis_ratio * axis_ratio;

double prime_vertical_radius_m(double sin_latitude) {
  return earth_radius_m / std::sqrt(1 - eccentricity_squared * sin_latitude * sin_latitude);
}

constexpr double cube(double x) { return x * x * x; }

}  // namespace

Position<Itrf> to_position(const Geodetic& site) {
  const double sin_latitude = std::sin(site.latitude_rad);
  const double radius_m = prime_vertical_radius_m(sin_latitude);
  const double from_axis_m = (radius_m + site.height_m) * std::cos(site.latitude_rad);
  return {from_axis_m * std::cos(site.longitude_rad), from_axis_m * std::sin(site.longitude_rad),
          (radius_m * (1 - eccentricity_squared) + site.height_m) * sin_latitude};
}

Geodetic to_geodetic(const Position<Itrf>& position) {
  // Bowring's iteration on the reduced latitude, which triples the digits at each pass.
  constexpr double evolute_m = eccentricity_squared * earth_radius_m;
  const double from_axis_m = std::hypot(position.x, position.y);
  double reduced_rad = std::atan2(position.z, axis_ratio * from_axis_m);
  double latitude_rad = 0;
  for (int pass = 0; pass < 2; ++pass) {
    latitude_rad = std::atan2(position.z + evolute_m / axis_ratio * cube(std::sin(reduced_rad)),
                              std::max(0.0, from_axis_m - evolute_m * cube(std::cos(reduced_rad))));
    reduced_rad = std::atan2(axis_ratio * std::sin(latitude_rad), std::cos(latitude_rad));
  }
  const double sin_latitude = std::sin(latitude_rad);
  const double surface_m = earth_radius_m * earth_radius_m / prime_vertical_radius_m(sin_latitude);
  return {.latitude_rad = latitude_rad,
          .longitude_rad = std::atan2(position.y, position.x),
          .height_m = from_axis_m * std::cos(latitude_rad) + position.z * sin_latitude - surface_m};
}

LocalFrame::LocalFrame(const Geodetic& site) {
  const double sin_latitude = std::sin(site.latitude_rad);
  const double cos_latitude = std::cos(site.latitude_rad);
  const double sin_longitude = std::sin(site.longitude_rad);
  const double cos_longitude = std::cos(site.longitude_rad);
  east = {-sin_longitude, cos_longitude, 0};
  north = {-sin_latitude * cos_longitude, -sin_latitude * sin_longitude, cos_latitude};
  up = {cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude};
}

LookAngles LocalFrame::look_angles(const Direction<Itrf>& direction) const {
  const Enu local = to_enu(direction);
  const double azimuth_rad = std::atan2(local.east, local.north);
  return {.azimuth_rad = azimuth_rad < 0 ? azimuth_rad + two_pi : azimuth_rad,
          .elevation_rad = std::atan2(local.up, std::hypot(local.east, local.north))};
}

double lowest_height_m(const Position<Itrf>& from, const Position<Itrf>& to) {
  // Stretching z makes the ellipsoid a sphere, where the lowest point is the one nearest to the centre.
  const auto stretched = [](const Position<Itrf>& p) { return Position<Itrf>{p.x, p.y, p.z / axis_ratio}; };
  const Position<Itrf> line = stretched(to - from);
  const double share = std::clamp(-dot(stretched(from), line) / dot(line, line), 0.0, 1.0);
  return to_geodetic(from + share * (to - from)).height_m;
}

}  // namespace perigee::nav
