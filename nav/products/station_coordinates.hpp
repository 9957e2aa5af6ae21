#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "nav/frames/vector.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

/// One solution for a station's marker. A station has several if it has jumped.
struct StationSolution {
  /// Four characters.
  std::string station;
  /// Of the data behind it.
  TimeSpan span;
  GpsTime epoch;
  Position<Itrf> position;
  std::optional<Velocity<Itrf>> velocity;

  [[nodiscard]] Position<Itrf> position_at(GpsTime time) const {
    return position + velocity.value_or(Velocity<Itrf>{}) * (time - epoch);
  }
};

/// What a SINEX file says of where stations are.
struct StationCoordinates {
  std::vector<StationSolution> solutions;
  /// Amplitudes and time constants of post-seismic motion. They are counted and not applied.
  std::size_t post_seismic_terms = 0;
};

/// The solution nearest in time, by the first four characters of the name in either case. Null if there is none.
[[nodiscard]] const StationSolution* find_station(const std::vector<StationCoordinates>& files, std::string_view name,
                                                  GpsTime time);

[[nodiscard]] ProductSummary summarise(const StationCoordinates& coordinates);

}  // namespace perigee::nav
