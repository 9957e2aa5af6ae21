#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace perigee::apps {

struct ConfigEntry {
  /// Without its dashes.
  std::string flag;
  /// As it would be typed.
  std::string value;
  /// File and line.
  std::string place;
};

/// The keys of the table named after the command, then those at the top of the file.
[[nodiscard]] std::vector<ConfigEntry> read_config_file(const std::filesystem::path& path, const std::string& command);

}  // namespace perigee::apps
