#pragma once

#include "apps/check_laser.hpp"
#include "apps/compare_spacecraft.hpp"
#include "apps/report/report.hpp"

namespace perigee::apps::report {

// Each gives a report its verdict and its sections.

/// `spacecraft` is empty unless the reference is an orbit.
void add_comparison(Report& report, std::span<const nav::SolutionRow> rows, const nav::Reference& reference,
                    const nav::Comparison& comparison, const std::optional<SpacecraftReport>& spacecraft);

void add_checks(Report& report, std::span<const PieceDifference> overlaps, std::span<const PieceDifference> kinematic,
                const std::optional<LaserRun>& laser);

}  // namespace perigee::apps::report
