#include "apps/report/failure.hpp"

#include <fmt/core.h>

#include "apps/commands.hpp"

namespace perigee::apps::report {

void write_failure(const std::filesystem::path& folder, std::string_view command, const DataError& error,
                   std::vector<std::string> warnings, const Findings& findings) {
  if (folder.empty()) return;
  Report report{.title = fmt::format("perigee {}", command)};
  if (findings) findings(report);
  report.headline = without_passwords(error.what(), {});
  report.failed = true;
  report.worries = std::move(warnings);
  try {
    write(folder, report);
  } catch (const DataError&) {
    return;
  }
}

}  // namespace perigee::apps::report
