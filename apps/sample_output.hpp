#pragma once

#include <filesystem>
#include <vector>

#include "apps/console.hpp"
#include "apps/json.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::apps {

/// A pipe is standard output.
enum class SampleRoute : std::uint8_t { files, pipe };

/// The file that opens the scenario's samples.
[[nodiscard]] std::filesystem::path recording_path(const sim::Scenario& scenario, const std::filesystem::path& folder);

/// Removes an earlier run's samples, unless they are among the `inputs`, and throws if this run's would not fit. Both
/// this and `write_recording` accept a scenario without bands.
void prepare_recording(const sim::Scenario& scenario, const std::filesystem::path& folder,
                       const std::vector<std::filesystem::path>& inputs, SampleRoute route = SampleRoute::files);
void write_recording(const sim::Truth& truth, const std::filesystem::path& folder, Console& console,
                     SampleRoute route = SampleRoute::files);

/// For the summary: one band's value, a list for several, and null for none.
[[nodiscard]] Json bands_json(const sim::Scenario& scenario);
[[nodiscard]] Json sample_counts_json(const sim::Scenario& scenario);

}  // namespace perigee::apps
