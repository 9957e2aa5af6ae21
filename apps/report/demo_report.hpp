#pragma once

#include "apps/orbit_run.hpp"
#include "apps/report/report.hpp"
#include "sim/truth/truth.hpp"

namespace perigee::apps::report {

/// Both against the truth, and then the sections of the orbit's report and the reception's.
[[nodiscard]] Report of_demo(Report reception, std::span<const nav::SolutionRow> fixes, const OrbitRun& orbit,
                             const sim::Truth& truth, std::vector<std::string> warnings);

}  // namespace perigee::apps::report
