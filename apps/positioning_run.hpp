#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "apps/selection.hpp"
#include "nav/positioning/precise_positioning.hpp"

namespace perigee::apps {
namespace report {
struct FilterLog;
}

/// All that the user can say to `perigee position`. What is empty is chosen from the files.
struct PositionRequest {
  std::vector<std::string> files;
  std::vector<std::string> base_files;
  std::optional<nav::Position<nav::Itrf>> base_position;
  std::filesystem::path folder;
  /// For RTCM files.
  std::optional<GpsTime> date;
  std::optional<nav::SsrReference> ssr_reference;

  std::optional<nav::Mode> mode;
  std::optional<bool> kinematic;
  std::optional<bool> fix_ambiguities;
  bool forward_only = false;
  std::optional<double> elevation_mask_deg;
  Selection selection;
};

/// A finished run, and the settings that were in effect.
struct PositioningRun {
  std::vector<nav::InputFile> files;
  std::string marker;
  std::optional<nav::Position<nav::Itrf>> base_position;
  nav::PositioningSettings settings;
  nav::Positioning result;
  std::shared_ptr<const report::FilterLog> log;
};

[[nodiscard]] PositioningRun run_positioning(const PositionRequest& request, Reporter& reporter);

}  // namespace perigee::apps
