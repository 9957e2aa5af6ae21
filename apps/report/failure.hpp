#pragma once

#include <functional>

#include "apps/report/report.hpp"
#include "core/error.hpp"

namespace perigee::apps::report {

/// Gives the report what a run had found before it failed.
using Findings = std::function<void(Report&)>;

/// It does nothing without a folder, or if that cannot be written: the run's own error matters more.
void write_failure(const std::filesystem::path& folder, std::string_view command, const DataError& error,
                   std::vector<std::string> warnings, const Findings& findings);

/// The result of `work`. If that throws a `DataError`, the folder first gets a report that says why.
template <class Log, class Work>
auto or_failure(const std::filesystem::path& folder, std::string_view command, const Log& log, const Work& work,
                const Findings& findings = {}) {
  try {
    return work();
  } catch (const DataError& error) {
    write_failure(folder, command, error, log.warnings(), findings);
    throw;
  }
}

}  // namespace perigee::apps::report
