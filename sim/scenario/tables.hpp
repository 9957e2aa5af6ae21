#pragma once

#include "nav/formats/toml_table.hpp"
#include "sim/scenario/scenario.hpp"

namespace perigee::sim {

// The readers of a scenario file's parts, in the order in which they must run.

/// `[errors]` and `[atmosphere]`.
void read_errors(const nav::TomlTable& root, Scenario& scenario);
/// `[receiver]`, `[[formation]]` and `[walker]`.
void read_receivers(const nav::TomlTable& root, const std::filesystem::path& folder, Scenario& scenario);

// What they share.

[[nodiscard]] nav::TomlTable errors_table(const nav::TomlTable& root);
[[nodiscard]] int read_count(const nav::TomlTable& table, std::string_view key, int min, int max,
                             std::optional<int> fallback = {});
/// The key `satellites`, each of which must send one of the `signals`.
[[nodiscard]] std::vector<SatelliteId> read_satellites(const nav::TomlTable& table,
                                                       const std::vector<SignalId>& signals);
/// Gives `path` back, or blames the key.
[[nodiscard]] std::filesystem::path existing_file(const nav::TomlTable& table, std::string_view key,
                                                  const std::filesystem::path& path);
[[nodiscard]] inline std::filesystem::path read_path(const nav::TomlTable& table, std::string_view key,
                                                     const std::filesystem::path& folder) {
  return existing_file(table, key, folder / table.text(key));
}

}  // namespace perigee::sim
