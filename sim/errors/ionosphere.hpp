#pragma once

#include <array>
#include <optional>

#include "nav/models/magnetic_field.hpp"
#include "nav/models/observation_model.hpp"
#include "sim/errors/random.hpp"

namespace perigee::sim {

/// The electrons along one ray, in SI units.
struct Plasma {
  double content = 0;
  // These are zero without the higher orders.
  /// The integral of the density times the magnetic field along the signal's way.
  double along_field = 0;
  /// The integral of the density's square.
  double squared = 0;
  double elevation_rad = 0;

  /// Beyond the first order: the second, the third, and the ray's bending.
  [[nodiscard]] nav::Delay higher_orders(double carrier_hz) const;
};

/// A Chapman layer that follows the Sun and has crests beside the magnetic equator, under a plasmasphere, with
/// travelling waves on both. It is made up: it has the size and the shapes of a real one, but is of no real day.
class Ionosphere {
 public:
  Ionosphere(Random random, double vertical_tec_tecu, GpsTime start, bool higher_orders);

  /// In electrons per cubic metre, without the waves. `afternoon` is from `afternoon_direction`.
  [[nodiscard]] double density(const nav::Position<nav::Itrf>& point, const nav::Direction<nav::Itrf>& afternoon) const;
  /// Where it is two in the afternoon.
  [[nodiscard]] static nav::Direction<nav::Itrf> afternoon_direction(const nav::Position<nav::Itrf>& sun);

  /// Along the straight line from the receiver to the satellite.
  [[nodiscard]] Plasma along(const nav::Position<nav::Itrf>& receiver, const nav::Emission& emission,
                             const nav::Position<nav::Itrf>& sun) const;

 private:
  struct Wave {
    nav::Direction<nav::Itrf> radians_per_m;
    double radians_per_s;
  };

  double content_;
  GpsTime start_;
  std::array<Wave, 3> waves_{};
  std::optional<nav::MagneticField> field_;
};

}  // namespace perigee::sim
