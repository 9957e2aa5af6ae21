#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/constants.hpp"
#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "core/signal_id.hpp"
#include "core/time.hpp"
#include "nav/frames/geodetic.hpp"
#include "sim/scenario/sample_settings.hpp"

namespace perigee::sim {

/// A receiver at rest, or on a straight line through the Earth-fixed frame.
struct Site {
  nav::Geodetic start;
  nav::Enu velocity_mps;
};

/// A two-body orbit by its elements at the start.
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

/// What to simulate. `docs/simulation.md` gives each field's key.
struct Scenario {
  GpsTime start;
  double duration_s = 0;
  std::uint64_t seed = 1;
  std::vector<SignalId> signals;

  std::variant<Site, Orbit> receiver;
  double elevation_mask_rad = 5 * radians_per_degree;
  /// Positive runs fast.
  double oscillator_offset_ppm = 0;

  /// Empty for the nominal constellation.
  std::optional<std::filesystem::path> navigation_file;
  /// Empty for all.
  std::vector<SatelliteId> satellites;
  /// Of each signal, data and pilot together.
  double cn0_dbhz = 45;

  bool ionosphere = true;
  bool troposphere = true;

  /// One for each front end, all on the same oscillator.
  std::vector<SampleSettings> bands;
};

/// Every satellite keeps one ephemeris throughout, and GPS promises no longer.
inline constexpr double max_duration_s = 7200;

/// A mistake in the file is a `UsageError` that names its key and line.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path);
/// The same for text that is at hand. `path` is for messages and for the files that the scenario names.
[[nodiscard]] Scenario parse_scenario(std::string_view text, const std::filesystem::path& path);

}  // namespace perigee::sim
