#pragma once

#include <string>

#include "sim/truth/truth.hpp"

namespace perigee::sim {

inline const std::string in_delft = "[receiver.site]\nlatitude_deg = 52\nlongitude_deg = 4.4\n";
inline const std::string in_low_orbit = "[receiver.orbit]\nheight_m = 500e3\ninclination_deg = 89\n";

/// An hour of observations of GPS on two bands, with these further tables. `[observations]` comes first, and is open.
[[nodiscard]] inline Scenario scenario_with(const std::string& tables, const std::filesystem::path& path = "a.toml") {
  return parse_scenario(
      "version = 1\nstart_gps = 2024-03-01T12:00:00\nduration_s = 3600\nsignals = ['gps-l1ca', "
      "'gps-l2c']\n[observations]\n" +
          tables,
      path);
}

[[nodiscard]] inline Truth truth_of(const Scenario& scenario) {
  Reporter quiet;
  return {scenario, quiet};
}

}  // namespace perigee::sim
