#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/reporter.hpp"
#include "nav/positioning/comparison.hpp"

namespace perigee::apps {

/// Which of a file's many to take.
struct Choice {
  std::optional<std::string> station;
  std::optional<std::string> satellite;
};

/// From a solution CSV, an RTKLIB solution or an SP3 file. Never empty.
[[nodiscard]] std::vector<nav::SolutionRow> read_solution(const std::string& path, const Choice& choice);

struct OpenReference {
  nav::Reference position_at;
  /// Empty for a point that is always there.
  std::optional<nav::TimeSpan> span;
};

/// From one of those files, a SINEX file, or "X,Y,Z". `time` chooses among a station's solutions.
[[nodiscard]] OpenReference open_reference(const std::string& argument, const Choice& choice, GpsTime time,
                                           Reporter& reporter);

}  // namespace perigee::apps
