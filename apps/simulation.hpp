#pragma once

#include <filesystem>
#include <string>

#include "apps/terminal.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::apps {

/// Fills the folder with a SigMF recording, its truth and its ephemerides. Returns the content of summary.json.
std::string simulate_into_folder(const sim::Truth& truth, const std::string& scenario_name,
                                 const std::filesystem::path& folder, Terminal& terminal);

}  // namespace perigee::apps
