#pragma once

#include <span>

#include "apps/report/report.hpp"
#include "nav/positioning/snapshot_position.hpp"
#include "nav/products/broadcast_store.hpp"
#include "sdr/front_end/front_end.hpp"

namespace perigee::apps::report {

/// The title, what was found in the front end's first snapshot, and its samples.
void add_search(Report& report, const sdr::FrontEnd& front_end, std::span<const dsp::Detection> detections);

/// The verdicts, once that is added.
void judge_search(Report& report, std::span<const dsp::Detection> detections);
void judge_snapshot(Report& report, const nav::SnapshotSolution& solution, const nav::BroadcastStore& orbits);

}  // namespace perigee::apps::report
