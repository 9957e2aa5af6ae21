#pragma once

#include <optional>
#include <vector>

#include "nav/frames/geodetic.hpp"
#include "nav/products/biases.hpp"

namespace perigee::nav {

/// Evenly spaced values, which may fall.
struct GridAxis {
  double first_deg = 0;
  double step_deg = 0;
  int count = 0;

  bool operator==(const GridAxis&) const = default;
};

/// Vertical electron content on a thin shell at one instant.
struct TecMap {
  GpsTime time;
  double shell_radius_m = 0;
  GridAxis latitudes;
  GridAxis longitudes;
  /// Latitude by latitude. NaN where there is no value.
  std::vector<float> tec_tecu;
  /// Likewise, or empty.
  std::vector<float> rms_tecu;
};

/// What an IONEX file holds.
struct TecTable {
  /// In order of time, and not empty.
  std::vector<TecMap> maps;
  /// The satellites' differential code biases, for a `BiasTable`.
  BiasList biases;
};

class IonosphereMaps {
 public:
  struct Vertical {
    double tec_tecu = 0;
    std::optional<double> rms_tecu;
  };
  struct Slant {
    /// Of the code. The phase is advanced by as much.
    double delay_m = 0;
    std::optional<double> rms_m;
  };

  IonosphereMaps() = default;
  /// Files may come in any order and overlap.
  explicit IonosphereMaps(const std::vector<TecTable>& tables);

  /// At a geocentric latitude and longitude, between the two nearest maps, each turned to follow the Sun.
  /// Empty where the maps have no value.
  [[nodiscard]] std::optional<Vertical> vertical(double latitude_rad, double longitude_rad, GpsTime time) const;
  /// Through the thin shell. Also empty for a receiver above it.
  [[nodiscard]] std::optional<Slant> slant(const Position<Itrf>& receiver, const Direction<Itrf>& line_of_sight,
                                           double carrier_hz, GpsTime time) const;
  [[nodiscard]] std::optional<TimeSpan> span() const;

 private:
  std::vector<TecMap> maps_;
};

[[nodiscard]] ProductSummary summarise(const TecTable& table);

}  // namespace perigee::nav
