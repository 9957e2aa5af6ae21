#pragma once

#include "apps/compared_files.hpp"
#include "apps/console.hpp"
#include "apps/json.hpp"
#include "nav/positioning/orbit_comparison.hpp"

namespace perigee::apps {

/// One file's piece of an orbit.
struct OrbitPiece {
  std::string file;
  Track track;
};

/// One piece less another, over the time that they share.
struct PieceDifference {
  const OrbitPiece* piece;
  const OrbitPiece* less;
  nav::OrbitComparison comparison;
};

// The pieces are in order of their starts, and the results point into them.

/// Each piece less the one of its kind before it, without `trim` at either end of what they share. Two smooth pieces
/// that only meet give their jump.
[[nodiscard]] std::vector<PieceDifference> overlaps_of(std::span<const OrbitPiece> pieces, Seconds trim,
                                                       Reporter& reporter);
/// Each kinematic piece less the smooth one that shares most of its time.
[[nodiscard]] std::vector<PieceDifference> kinematic_differences(std::span<const OrbitPiece> pieces,
                                                                 Reporter& reporter);

/// Null if there are none.
[[nodiscard]] Json to_json(std::span<const PieceDifference> differences);
void print(Console& console, std::string_view title, std::span<const PieceDifference> differences, bool with_high_pass);

}  // namespace perigee::apps
