#include "nav/models/wind_up.hpp"

#include "core/constants.hpp"

namespace perigee::nav {

double wind_up_cycles(const Axes& transmitter, const Axes& receiver, const Direction<Itrf>& to_transmitter,
                      double previous_cycles) {
  // Each antenna acts as one dipole across the path.
  const Direction<Itrf> path = -1 * to_transmitter;
  const Direction<Itrf> sending = transmitter.x - dot(path, transmitter.x) * path - cross(path, transmitter.y);
  const Direction<Itrf> receiving = receiver.x - dot(path, receiver.x) * path + cross(path, receiver.y);
  const double cycles = std::atan2(dot(path, cross(sending, receiving)), dot(sending, receiving)) / two_pi;
  return cycles + std::round(previous_cycles - cycles);
}

}  // namespace perigee::nav
