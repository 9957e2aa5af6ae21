#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "nav/products/orbit_source.hpp"

namespace perigee::nav {

/// The frequency channel, -7 to 13, of each GLONASS satellite.
using GlonassChannels = std::map<SatelliteId, int>;

/// L3OC's message has no frequency channel, and its orbit is that of the centre of mass rather than of the antenna.
enum class GlonassMessage : std::uint8_t { fdma, l3oc };

/// The state vector and clock of a GLONASS message. The comments give the symbols of the GLONASS ICD 5.1. Its
/// frame PZ-90 is taken for ITRF, which it has matched to a centimetre since 2014 and to half a metre since 2007.
struct GlonassEphemeris {
  SatelliteId satellite;
  int channel = 0;
  GpsTime transmitted;  // tk

  GpsTime toe;  // tb
  Position<Itrf> position;
  Velocity<Itrf> velocity;
  /// By the Sun and the Moon.
  std::array<double, 3> acceleration_mps2{};

  double clock_offset_s = 0;  // minus tau
  double clock_drift = 0;     // gamma

  /// Zero is healthy.
  int health = 0;
  int age_days = 0;  // E

  // Since RINEX 3.05.
  std::optional<int> status_flags;
  std::optional<double> l2_minus_l1_delay_s;  // delta tau
  std::optional<int> accuracy_index;          // FT
  std::optional<int> health_flags;

  GlonassMessage kind = GlonassMessage::fdma;
  double clock_curvature_per_s = 0;  // beta, of L3OC only
  /// L3OC's ages, attitude, antenna offset and accuracies, as the cells of its RINEX record. Empty if not known.
  std::vector<std::optional<double>> l3oc_details;

  bool operator==(const GlonassEphemeris&) const = default;

  [[nodiscard]] bool usable() const;
  [[nodiscard]] bool covers(GpsTime time) const;
  /// Integrates from toe, so the cost grows with the distance from it.
  [[nodiscard]] SatelliteState state(GpsTime time) const;
  /// As `Ephemeris::group_delay_s`. The clock refers to band 1, or that of L3OC to band 3.
  [[nodiscard]] std::optional<double> group_delay_s(char band) const;
};

}  // namespace perigee::nav
