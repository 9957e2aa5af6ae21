#include "apps/report/filter_log.hpp"

namespace perigee::apps::report {

void FilterLog::take(const nav::FilteredEpoch& filtered) {
  const double time_s = (filtered.time - start).count();
  // From the ground a satellite moves half a degree in a minute.
  const bool sky_due = positions.size() % static_cast<std::size_t>(1 + 60 / std::max(interval.count(), 0.01)) == 0;
  positions.emplace_back(filtered.time, filtered.position);
  for (const auto& [satellite, look, code_m, phase_m] : filtered.residuals) {
    if (sky_due) sky.add(time_s, satellite, look);
    if (code_m) codes.add(time_s, satellite, look, *code_m);
    if (phase_m) phases.add(time_s, satellite, look, *phase_m);
  }
}

}  // namespace perigee::apps::report
