#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace perigee::apps {

/// Creates the folder and removes an earlier run's `results` from it, so that none is taken for this run's. Throws a
/// `UsageError`, and touches nothing, if no folder was named or one of the results is among the `inputs`.
void prepare_output_folder(const std::filesystem::path& folder, const std::vector<std::string>& results,
                           const std::vector<std::filesystem::path>& inputs);

/// The same for a command that writes only a summary and a report. It refuses a folder that holds those of another
/// command, since it is often given that command's results.
void prepare_summary_folder(const std::filesystem::path& folder, std::string_view command,
                            const std::vector<std::filesystem::path>& inputs);

}  // namespace perigee::apps
