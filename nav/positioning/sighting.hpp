#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/observation.hpp"
#include "nav/estimation/least_squares.hpp"
#include "nav/models/observation_model.hpp"

namespace perigee::nav {

/// A measurement, with the geometry that it has from the receiver's estimated position.
struct Sighting {
  Observation observation;
  Link link;

  /// Its tracking noise, as a multiple of that at 45 dB-Hz.
  [[nodiscard]] double relative_noise() const {
    constexpr double usual_dbhz = 42;
    const double cn0_dbhz = observation.cn0_dbhz.value_or(0);
    // The limit keeps a noise-free simulation from promising more than the models can hold.
    return std::pow(10.0, (45 - (cn0_dbhz > 0 ? std::min(cn0_dbhz, 55.0) : usual_dbhz)) / 20);
  }
};

/// The satellites of the equations that a fit left out.
[[nodiscard]] inline std::vector<SatelliteId> satellites_of(const Exclusion& excluded,
                                                            std::span<const Sighting> sightings) {
  std::vector<SatelliteId> satellites;
  for (const std::size_t i : excluded) satellites.push_back(sightings[i].observation.satellite);
  return satellites;
}

}  // namespace perigee::nav
