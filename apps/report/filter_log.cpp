#include "apps/report/filter_log.hpp"

namespace perigee::apps::report {

void FilterLog::take(const nav::FilteredEpoch& filtered) {
  const double time_s = (filtered.time - start).count();
  positions.emplace_back(filtered.time, filtered.position);
  for (const auto& [satellite, look, code_m, phase_m] : filtered.residuals) {
    sky.add(time_s, satellite, look);
    if (code_m) codes.add(time_s, satellite, look, *code_m);
    if (phase_m) phases.add(time_s, satellite, look, *phase_m);
  }
}

}  // namespace perigee::apps::report
