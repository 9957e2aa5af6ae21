#include "apps/output_folder.hpp"

#include <fmt/core.h>

#include <fstream>

#include "core/error.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::apps {

void prepare_output_folder(const std::filesystem::path& folder, const std::vector<std::string>& results,
                           const std::vector<std::filesystem::path>& inputs) {
  if (folder.empty()) throw UsageError("no output folder was named; give one with -o DIR");
  std::error_code ignored;
  for (const std::string& result : results) {
    for (const std::filesystem::path& input : inputs) {
      if (!std::filesystem::equivalent(folder / result, input, ignored)) continue;
      throw UsageError(
          fmt::format("{}: this input would be overwritten; choose another folder with -o", input.string()));
    }
  }
  nav::create_output_folder(folder);
  for (const std::string& result : results) {
    if (std::filesystem::symlink_status(folder / result, ignored).type() == std::filesystem::file_type::regular) {
      std::filesystem::remove(folder / result, ignored);
    }
  }
}

void prepare_summary_folder(const std::filesystem::path& folder, std::string_view command,
                            const std::vector<std::filesystem::path>& inputs) {
  if (std::error_code ignored; std::filesystem::is_regular_file(folder / "summary.json", ignored)) {
    std::string opening(256, ' ');
    std::ifstream(folder / "summary.json").read(opening.data(), std::ssize(opening));
    if (opening.find(fmt::format(R"("command": "{}")", command)) == std::string::npos) {
      throw UsageError(fmt::format("{}: its summary and report are another command's, and would be lost; give -o {}",
                                   folder.string(), (folder / command).string()));
    }
  }
  prepare_output_folder(folder, {"summary.json", "report.html"}, inputs);
}

}  // namespace perigee::apps
