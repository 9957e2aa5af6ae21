#pragma once

#include "apps/baseline_run.hpp"
#include "apps/report/report.hpp"

namespace perigee::apps::report {

[[nodiscard]] Report of_orbit(const OrbitRun& run, std::string summary, std::vector<std::string> warnings);
[[nodiscard]] Report of_baseline(const BaselineRun& run, std::string summary, std::vector<std::string> warnings);

}  // namespace perigee::apps::report
