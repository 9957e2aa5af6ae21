#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/constants.hpp"
#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "core/signal_id.hpp"
#include "core/time.hpp"
#include "sim/scenario/receiver_settings.hpp"
#include "sim/scenario/sample_settings.hpp"

namespace perigee::nav {
struct Spacecraft;
}

namespace perigee::sim {

/// What to simulate. `docs/simulation.md` gives each field's key.
struct Scenario {
  GpsTime start;
  double duration_s = 0;
  std::uint64_t seed = 1;
  std::vector<SignalId> signals;

  Motion receiver;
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
  /// Empty if none are wanted.
  std::optional<ObservationSettings> observations;

  Errors errors;
  /// Where there is an ionosphere: a Chapman layer and a plasmasphere in place of Klobuchar's model.
  bool chapman_ionosphere = false;
  /// Its vertical content in the afternoon at low latitudes.
  double vertical_tec_tecu = 40;
  /// Where there is a troposphere: that of the place and season in place of the standard one.
  bool climate_troposphere = false;

  std::string name = "SIM";
  Propagation propagation;
  OscillatorSettings oscillator;
  AntennaSettings antenna;
  /// Null for a receiver whose antenna is level.
  std::shared_ptr<const nav::Spacecraft> spacecraft;
  /// A file or a built-in name. Empty if the scenario describes the spacecraft itself.
  std::string spacecraft_source;
  /// Quaternions, in place of the spacecraft's attitude law.
  std::optional<std::filesystem::path> attitude_file;
  std::vector<Companion> formation;
  std::optional<Walker> walker;

  /// YUMA or SEM.
  std::optional<std::filesystem::path> almanac_file;
  /// SP3, clocks and ANTEX.
  std::vector<std::filesystem::path> product_files;
  /// Of the products that are written.
  double orbit_interval_s = 300;
  double clock_interval_s = 30;

  [[nodiscard]] GpsTime end() const { return start + Seconds{duration_s}; }
  [[nodiscard]] bool in_orbit() const {
    return spacecraft || std::holds_alternative<Orbit>(receiver) || std::holds_alternative<StateVector>(receiver);
  }
  /// Of each receiver, the first first.
  [[nodiscard]] std::vector<std::string> receiver_names() const;
  /// All the files that it names.
  [[nodiscard]] std::vector<std::filesystem::path> input_files() const;
};

inline constexpr double max_duration_s = 366 * seconds_per_day;

/// A mistake in the file is a `UsageError` that names its key and line.
[[nodiscard]] Scenario read_scenario(const std::filesystem::path& path);
/// The same for text that is at hand. `path` is for messages and for the files that the scenario names.
[[nodiscard]] Scenario parse_scenario(std::string_view text, const std::filesystem::path& path);

}  // namespace perigee::sim
