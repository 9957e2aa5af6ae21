#pragma once

#include "apps/report/components.hpp"
#include "nav/onboard/record.hpp"
#include "nav/pod/orbit_solution.hpp"

// The parts that the reports of an orbit and of a baseline share.

namespace perigee::apps::report {

/// Of an adjustment, or of the filter where there is a `record`. It adds their sizes to the verdict, and gives the
/// sections.
[[nodiscard]] std::vector<Section> judge_residuals(Report& report, const nav::OrbitSolution& solution,
                                                   const nav::onboard::Record* record, Seconds interval);
/// Empty if no integers were sought.
[[nodiscard]] Section judge_ambiguities(Report& report, const nav::OrbitSolution& solution);
void judge_epochs(Report& report, const nav::OrbitSolution& solution, Seconds interval);

[[nodiscard]] Plot accelerations(const nav::OrbitSolution& solution, Heading heading);

}  // namespace perigee::apps::report
