#pragma once

#include "apps/calibrate_run.hpp"
#include "apps/report/report.hpp"

namespace perigee::apps::report {

[[nodiscard]] Report of_calibration(const CalibrationRun& run, std::string summary, std::vector<std::string> warnings);

}  // namespace perigee::apps::report
