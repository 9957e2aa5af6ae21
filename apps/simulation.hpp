#pragma once

#include <filesystem>
#include <string>

#include "apps/console.hpp"
#include "apps/sample_output.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::apps {

/// Fills the folder with observations, samples or both, their truth, and the products to process them with. Returns the
/// content of summary.json.
std::string simulate_into_folder(const sim::Truth& truth, const std::string& scenario_name,
                                 const std::filesystem::path& folder, Console& console,
                                 SampleRoute route = SampleRoute::files);

/// A line for each file of observations or samples, from that summary.
[[nodiscard]] std::string simulation_text(const sim::Truth& truth, const std::filesystem::path& folder,
                                          const std::string& summary);

}  // namespace perigee::apps
