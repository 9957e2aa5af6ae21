#pragma once

#include "apps/positioning_run.hpp"
#include "apps/report/report.hpp"

namespace perigee::apps::report {

[[nodiscard]] Report of_positioning(const PositioningRun& run, std::string summary, std::vector<std::string> warnings);

}  // namespace perigee::apps::report
