#include "nav/positioning/parameters/ambiguity_parameters.hpp"

namespace perigee::nav {

void AmbiguityParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) {
  constexpr double start_sigma_m = 100;
  arcs_.remove_if(solver, [&](const Key& key, const auto& entry) {
    const ReducedSatellite* satellite = epoch.satellite(std::get<SatelliteId>(key));
    const ReducedSignal* signal = satellite != nullptr ? satellite->signal(std::get<char>(key)) : nullptr;
    return epoch.time - entry.seen > max_gap_ || (signal != nullptr && signal->slipped);
  });

  integers_.clear();
  for (const ReducedSatellite& satellite : epoch.satellites) {
    for (const ReducedSignal& signal : satellite.signals) {
      if (!signal.phase) continue;
      const Tracking tracking = signal.phase->tracking;
      const auto [entry, is_new] =
          arcs_.keep(solver, {satellite.id, signal.band, tracking}, epoch.time, start_sigma_m / signal.wavelength_m());
      // The residuals have lost the range and the rough clock, so a phase's is its ambiguity within some metres.
      if (is_new) entry.extra = {std::round(signal.phase->value_m / signal.wavelength_m()), started_++};
      if (!is_new && signal.phase_wander > 0)
        solver.propagate(entry.slot, 1, signal.phase_wander * std::sqrt(elapsed_s) / signal.wavelength_m());
      if (signal.integer) integers_.push_back({satellite.id, signal.band, tracking, entry.slot, entry.extra.serial});
    }
  }
}

void AmbiguityParameters::contribute(Row& row, const Datum& datum) const {
  if (!datum.is_phase) return;
  const auto& entry = *arcs_.find({datum.satellite.id, datum.signal.band, datum.residual().tracking});
  row.combination.push_back({entry.slot, datum.signal.wavelength_m()});
  row.value -= entry.extra.whole_cycles * datum.signal.wavelength_m();
}

}  // namespace perigee::nav
