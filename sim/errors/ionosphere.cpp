#include "sim/errors/ionosphere.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"
#include "nav/models/higher_order_ionosphere.hpp"

namespace perigee::sim {
namespace {

using Point = nav::Position<nav::Itrf>;

constexpr double scale_height_m = 70e3;
/// Towards 80.6 N, 72.7 W.
constexpr nav::Direction<nav::Itrf> dipole{0.0486, -0.1559, 0.9866};

/// The ray is cut where it crosses these heights, and each piece gets Gauss's rule of three points.
constexpr std::array shell_heights_m{100e3, 260e3, 420e3, 700e3, 1500e3, 6000e3, 25'000e3};
constexpr std::array<std::array<double, 2>, 3> gauss_rule{
    {{0.1127016653792583, 5.0 / 18}, {0.5, 8.0 / 18}, {0.8872983346207417, 5.0 / 18}}};

/// Good to a micrometre of delay.
double quick_exp(double x) { return std::exp(static_cast<float>(x)); }

struct Sums {
  double content = 0;
  double squared = 0;
  /// Weighted as a dipole's field falls off.
  double near_content = 0;
  double near_moment_m = 0;
};

}  // namespace

nav::Delay Plasma::higher_orders(double carrier_hz) const {
  if (squared == 0) return {};
  // Of the Appleton-Hartree formula, for a right-hand polarised wave.
  const double f3 = carrier_hz * carrier_hz * carrier_hz;
  const double second_m = 7527 * speed_of_light_mps * along_field / f3;
  const double third_m = 2437 * squared / (f3 * carrier_hz);
  const nav::Delay bending = nav::bending_delay({.slant_content = content, .elevation_rad = elevation_rad}, carrier_hz);
  return {second_m + third_m + bending.code_m, -second_m / 2 - third_m / 3 + bending.phase_m};
}

Ionosphere::Ionosphere(Random random, double vertical_tec_tecu, GpsTime start, bool higher_orders)
    : content_(vertical_tec_tecu * 1e16), start_(start) {
  constexpr double speed_mps = 300;
  for (int i = 0; i < std::ssize(waves_); ++i) {
    const double radians_per_m = two_pi / (900e3 * (i + 1));
    const nav::Direction<nav::Itrf> way{random[i][0].gaussian(), random[i][1].gaussian(), random[i][2].gaussian()};
    waves_.at(i) = {radians_per_m * direction_of(way), radians_per_m * speed_mps};
  }
  if (higher_orders) field_.emplace(start);
}

nav::Direction<nav::Itrf> Ionosphere::afternoon_direction(const Point& sun) {
  return direction_of(nav::after_earth_rotation(sun, Seconds{-2 * 3600}));
}

double Ionosphere::density(const Point& point, const nav::Direction<nav::Itrf>& afternoon) const {
  const double radius_m = norm(point);
  const auto up = 1 / radius_m * nav::in_unit<nav::Dimensionless>(point);
  const double height_m = radius_m - nav::earth_radius_m * (1 - nav::earth_flattening * up.z * up.z);
  const double magnetic_sine = dot(up, dipole);
  const double equatorial = 1 - magnetic_sine * magnetic_sine;
  const double plasmasphere = content_ / 3e7 * equatorial * quick_exp((500e3 - height_m) / 3000e3);

  const double day = (1 + dot(up, afternoon)) / 2;
  const double z = (height_m - 300e3 - 60e3 * day * equatorial) / scale_height_m;
  if (z > 40) return plasmasphere;
  // The crests lie 15 degrees from the magnetic equator.
  const double crest = magnetic_sine * magnetic_sine / 0.067;
  const double share =
      (0.15 + 0.85 * day * day) * (0.3 + 0.42 * equatorial * equatorial + 0.46 * crest / (1 + crest * crest));
  // A Chapman layer holds sqrt(2 pi) times this function's factor, times its scale height.
  const double topside = quick_exp(-z / 2);
  return (content_ * share / (std::sqrt(two_pi) * scale_height_m) * topside + plasmasphere) *
         quick_exp(-topside * topside / 2);
}

Plasma Ionosphere::along(const Point& receiver, const nav::Emission& emission, const Point& sun) const {
  const auto afternoon = afternoon_direction(sun);
  const Point way = nav::in_unit<nav::Metres>(emission.line_of_sight);
  // Distances count from where the line comes nearest to the Earth's centre.
  const double from_m = dot(receiver, way);
  const double to_m = from_m + emission.range_m;
  const Point nearest = receiver - from_m * way;

  Sums sums;
  const auto add_piece = [&](double begin_m, double end_m) {
    begin_m = std::max(begin_m, from_m);
    const double length_m = std::min(end_m, to_m) - begin_m;
    if (length_m <= 0) return;
    for (const auto& [fraction, weight] : gauss_rule) {
      const double distance_m = begin_m + fraction * length_m;
      const Point point = nearest + distance_m * way;
      const double here = density(point, afternoon);
      const double electrons = here * weight * length_m;
      const double near = electrons / (dot(point, point) * norm(point));
      sums = {sums.content + electrons, sums.squared + here * electrons, sums.near_content + near,
              sums.near_moment_m + near * distance_m};
    }
  };
  const auto crossing_m = [&](double height_m) {
    return std::sqrt(std::max(std::pow(nav::earth_radius_m + height_m, 2) - dot(nearest, nearest), 0.0));
  };
  for (std::size_t i = 1; i < shell_heights_m.size(); ++i) {
    const double inner_m = crossing_m(shell_heights_m[i - 1]);
    const double outer_m = crossing_m(shell_heights_m[i]);
    add_piece(inner_m, outer_m);
    add_piece(-outer_m, -inner_m);
  }
  if (!(sums.near_content > 0)) return {};

  const Point centre = nearest + sums.near_moment_m / sums.near_content * way;
  double swell = 1;
  for (const Wave& wave : waves_)
    swell += 0.02 * std::sin(dot(wave.radians_per_m, centre) - wave.radians_per_s * (emission.time - start_).count());
  if (!field_) return {swell * sums.content};
  return {.content = swell * sums.content,
          .along_field = -swell * dot(field_->at(centre), way) * dot(centre, centre) * norm(centre) * sums.near_content,
          .squared = swell * swell * sums.squared,
          .elevation_rad = std::asin(std::clamp(from_m / norm(receiver), -1.0, 1.0))};
}

}  // namespace perigee::sim
