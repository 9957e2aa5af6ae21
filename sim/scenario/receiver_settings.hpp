#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "nav/frames/geodetic.hpp"
#include "sim/scenario/errors.hpp"

namespace perigee::sim {

/// Of a spacecraft that the scenario describes itself.
inline constexpr const char* default_sp3_id = "L01";

/// A receiver at rest, or on a straight line through the Earth-fixed frame.
struct Site {
  nav::Geodetic start;
  nav::Enu velocity_mps;
};

/// Osculating elements at the start.
struct Orbit {
  /// The semi-major axis minus the Earth's equatorial radius.
  double height_m = 0;
  double eccentricity = 0;
  double inclination_rad = 0;
  /// Earth-fixed.
  double node_longitude_rad = 0;
  double perigee_rad = 0;
  double mean_anomaly_rad = 0;
};

/// A spacecraft's position and velocity at the start.
struct StateVector {
  std::array<double, 3> position_m{};
  std::array<double, 3> velocity_mps{};
  /// In the GCRF, and not Earth-fixed.
  bool celestial = false;
};

/// Positions in a CSV, NMEA or SP3 file.
struct RecordedPath {
  std::filesystem::path file;
  /// The SP3's name for it. Empty if the file has one low orbiter.
  std::string satellite;
};

using Motion = std::variant<Site, Orbit, StateVector, RecordedPath>;

/// What moves an `Orbit` or a `StateVector`.
struct Propagation {
  /// Or else the Earth as a point.
  bool full_forces = false;
  int gravity_degree = 120;
};

struct OscillatorSettings {
  static constexpr Stability typical{2e-12, 5e-12, 1e-13};

  std::string type = "ocxo";
  Stability stability = typical;
  /// Held to GPS time.
  bool steered = false;
};

struct AntennaSettings {
  /// From the marker to the antenna of a receiver that is no spacecraft.
  nav::Enu offset_m;
  /// A calibration in the scenario's ANTEX files. Empty for an ideal antenna.
  std::string type;
  /// At every ten degrees from the boresight.
  std::vector<double> gain_dbi{4, 3.9, 3.6, 3.1, 2.3, 1.2, -0.3, -2.2, -4.5, -7};
  /// Of antenna and receiver together.
  double noise_temperature_k = 250;
};

/// A further receiver like the first.
struct Companion {
  std::string name;
  /// From the first at the start: radial, along-track and cross-track in orbit, and else east, north and up.
  std::array<double, 3> offset_m{};
};

/// A delta pattern, whose first satellite has the scenario's orbit.
struct Walker {
  int satellites = 1;
  int planes = 1;
  int phasing = 0;
};

/// What the observation level's receiver is like.
struct ObservationSettings {
  double interval_s = 10;
  double rinex_version = 3.05;
  /// Satellites at a time. Empty for all in view.
  std::optional<int> channels;
  double min_cn0_dbhz = 25;
  double code_bandwidth_hz = 0.5;
  double phase_bandwidth_hz = 10;
};

}  // namespace perigee::sim
