#include "nav/positioning/parameters/receiver_parameters.hpp"

namespace perigee::nav {
namespace {

/// Far wider than a rough fix's error, yet not so wide as to harm the normal equations.
constexpr double loose_m = 200;

}  // namespace

PositionParameters::PositionParameters(SequentialSolver& solver, bool kinematic)
    : kinematic_(kinematic), slots_{solver.add(loose_m), solver.add(loose_m), solver.add(loose_m)} {}

void PositionParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) {
  up_ = direction_of(epoch.marker);
  per_metre_ = epoch.zenith_per_metre;
  if (!kinematic_ || elapsed_s == 0) return;
  for (const Slot slot : slots_) solver.propagate(slot, 0, loose_m);
}

// The troposphere was modelled at the rough height, and three metres of that are a millimetre at the zenith.
void PositionParameters::contribute(Row& row, const Datum& datum) const {
  const TroposphereMapping& mapping = datum.satellite.mapping;
  const double thinning = mapping.hydrostatic * per_metre_.hydrostatic_m + mapping.wet * per_metre_.wet_m;
  const Direction<Itrf> partials = thinning * up_ - datum.satellite.line_of_sight;
  row.combination.insert(row.combination.end(),
                         {{slots_[0], partials.x}, {slots_[1], partials.y}, {slots_[2], partials.z}});
}

ClockParameters::ClockParameters(SequentialSolver& solver) : clock_(solver.add(loose_m)) {}

void ClockParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) {
  constexpr double wander = 1e-3;  // metres per root second
  if (elapsed_s > 0) solver.propagate(clock_, 0, loose_m);
  for (const auto& [family, entry] : system_biases_.all())
    solver.propagate(entry.slot, 1, wander * std::sqrt(elapsed_s));
  for (const ReducedSatellite& satellite : epoch.satellites) {
    const int family = family_of(satellite.id);
    if (!reference_family_) reference_family_ = family;
    if (family != reference_family_) system_biases_.keep(solver, family, epoch.time, loose_m);
  }
}

void ClockParameters::contribute(Row& row, const Datum& datum) const {
  row.combination.push_back({clock_});
  if (const auto* bias = system_biases_.find(family_of(datum.satellite.id))) row.combination.push_back({bias->slot});
}

void CodeBiasParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double /*elapsed_s*/) {
  constexpr double receiver_sigma_m = 20;
  satellites_.remove_unseen_since(solver, epoch.time - max_gap_);
  for (const ReducedSatellite& satellite : epoch.satellites) {
    for (const ReducedSignal& signal : satellite.signals) {
      if (!signal.code) continue;
      const Kind kind{signal.band, signal.code->tracking};
      const int family = family_of(satellite.id);
      if (reference_kinds_.try_emplace(family, kind).first->second != kind)
        receiver_.keep(solver, {family, kind}, epoch.time, receiver_sigma_m);
      if (signal.code_bias_sigma_m > 0)
        satellites_.keep(solver, {satellite.id, kind}, epoch.time, signal.code_bias_sigma_m);
    }
  }
}

void CodeBiasParameters::contribute(Row& row, const Datum& datum) const {
  if (datum.is_phase) return;
  const Kind kind{datum.signal.band, datum.residual().tracking};
  if (const auto* bias = receiver_.find({family_of(datum.satellite.id), kind})) row.combination.push_back({bias->slot});
  if (const auto* bias = satellites_.find({datum.satellite.id, kind})) row.combination.push_back({bias->slot});
}

void HeadingParameter::advance(SequentialSolver& solver, const ReducedEpoch& /*epoch*/, double elapsed_s) {
  constexpr double wander_cycles = 0.05;  // per root second
  if (elapsed_s > 0) solver.propagate(cycles_, 1, wander_cycles * std::sqrt(elapsed_s));
}

void HeadingParameter::contribute(Row& row, const Datum& datum) const {
  if (datum.is_phase) row.combination.push_back({cycles_, datum.signal.wavelength_m()});
}

}  // namespace perigee::nav
