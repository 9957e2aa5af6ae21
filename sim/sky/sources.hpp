#pragma once

#include <map>
#include <memory>

#include "core/reporter.hpp"
#include "nav/positioning/products.hpp"
#include "sim/scenario/scenario.hpp"
#include "sim/sky/ephemeris_fit.hpp"

namespace perigee::sim {

/// Where one satellite's truth comes from.
struct Source {
  enum class Kind : std::uint8_t {
    /// `first` is the truth, and the only message throughout.
    one_message,
    /// `first` is the truth, carried on for as long as is needed.
    elements,
    other,
    /// SP3 orbits, which may have gaps, and real clocks that refer to the IGS's pair of codes.
    measured
  };

  /// The system's first message, near the start and rounded. All the satellite's messages have its group delays,
  /// frequency channel and accuracy.
  AnyEphemeris first;
  Kind kind = Kind::other;
  /// Of the centre of mass. The clock has its periodic relativistic term.
  Path path;
  /// The first message's health bits, each from its time on. Before them it is that of `first`.
  std::map<GpsTime, int> health;
};

/// The scenario's product files and navigation file.
[[nodiscard]] std::shared_ptr<const nav::Products> read_sky_files(const Scenario& scenario, Reporter& reporter);

/// Of the satellites that the scenario asks for, those that are known through its time.
[[nodiscard]] std::map<SatelliteId, Source> choose_sources(const Scenario& scenario,
                                                           const std::shared_ptr<const nav::Products>& files,
                                                           Reporter& reporter);

}  // namespace perigee::sim
