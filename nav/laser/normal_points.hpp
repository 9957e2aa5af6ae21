#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "nav/products/product_summary.hpp"

namespace perigee::nav {

/// At a laser station.
struct StationWeather {
  double pressure_hpa = 0;
  double temperature_k = 0;
  double humidity_percent = 0;
};

/// The instant of a pulse's flight that its time tag gives, in the order of CRD's numbers.
enum class PulseEvent : std::uint8_t { reception, bounce, transmission };

/// The mean of some seconds or minutes of two-way laser ranges, as one pulse.
struct NormalPoint {
  GpsTime time;
  PulseEvent event = PulseEvent::transmission;
  /// There and back.
  Seconds flight{0};
  double wavelength_m = 0;
  /// Empty if the pass has no believable reading.
  std::optional<StationWeather> weather;
};

struct LaserPass {
  /// The four digits of its monument, as SINEX names it.
  std::string station;
  std::string station_name;
  /// Those digits, then two for the system and two for its occupancy.
  std::string occupation;
  std::string target;
  /// The ILRS's form of the COSPAR number: 9207002 for 1992-070B.
  int target_number = 0;
  // What the station has taken off the ranges already.
  bool air_removed = false;
  bool refers_to_centre_of_mass = false;
  /// Not empty.
  std::vector<NormalPoint> points;
};

struct LaserRanges {
  std::vector<LaserPass> passes;
  /// Single shots, and normal points that are not calibrated two-way ranges.
  std::size_t ranges_skipped = 0;
};

[[nodiscard]] ProductSummary summarise(const LaserRanges& ranges);

/// How far before its centre a geodetic sphere returns a pulse, by the ILRS's standard values. Empty for other targets.
[[nodiscard]] std::optional<double> sphere_offset_m(int target_number);

}  // namespace perigee::nav
