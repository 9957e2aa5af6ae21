#include "nav/positioning/parameters/path_parameters.hpp"

#include "nav/models/ionosphere.hpp"

namespace perigee::nav {
namespace {

constexpr double temperate_wet_m = 0.08;
constexpr double zenith_sigma_m = 0.15;
constexpr double gradient_sigma_m = 1e-3;
// In metres per root second: 6 mm and 0.6 mm in an hour.
constexpr double zenith_wander = 1e-4;
constexpr double gradient_wander = 1e-5;

/// Weather is unrelated at this distance.
constexpr double weather_length_m = 100e3;

}  // namespace

TroposphereParameters::TroposphereParameters(SequentialSolver& solver, const ZenithDelays& climate,
                                             std::optional<double> baseline_m)
    : share_(std::clamp(baseline_m.value_or(weather_length_m) / weather_length_m, 1e-3, 1.0)),
      humidity_(std::max(climate.wet_m / temperate_wet_m, 1.0)),
      zenith_(solver.add(share_ * zenith_sigma_m)),
      north_(solver.add(share_ * humidity_ * gradient_sigma_m)),
      east_(solver.add(share_ * humidity_ * gradient_sigma_m)) {}

void TroposphereParameters::advance(SequentialSolver& solver, const ReducedEpoch& /*epoch*/, double elapsed_s) {
  if (elapsed_s == 0) return;
  const double scale = humidity_ * std::sqrt(share_ * elapsed_s);
  solver.propagate(zenith_, 1, scale * zenith_wander);
  for (const Slot slot : {north_, east_}) solver.propagate(slot, 1, scale * gradient_wander);
}

void TroposphereParameters::contribute(Row& row, const Datum& datum) const {
  const TroposphereMapping& mapping = datum.satellite.mapping;
  const double azimuth_rad = datum.satellite.look.azimuth_rad;
  row.combination.insert(row.combination.end(), {{zenith_, mapping.wet},
                                                 {north_, mapping.gradient * std::cos(azimuth_rad)},
                                                 {east_, mapping.gradient * std::sin(azimuth_rad)}});
}

void IonosphereParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double elapsed_s) {
  constexpr double wander = 2e-3;  // metres per root second, at the zenith
  constexpr double slope = 3e-6;   // of the vertical delay along the ground
  constexpr double slope_memory_s = 1200;
  /// A satellite's unknown bias between its two codes looks like this much ionosphere.
  constexpr double bias_sigma_m = 5;

  delays_.remove_unseen_since(solver, epoch.time - max_gap_);
  for (const ReducedSatellite& satellite : epoch.satellites) {
    const double obliquity = klobuchar_obliquity(satellite.look.elevation_rad);
    double sigma_m = std::hypot(satellite.ionosphere_sigma_m, satellite.signals.size() > 1 ? bias_sigma_m : 0);
    if (base_) sigma_m = std::clamp(slope * norm(epoch.marker - *base_) * obliquity, 1e-4, sigma_m);

    const auto* before = delays_.find(satellite.id);
    if (before != nullptr && base_) {
      const double memory = std::exp(-(epoch.time - before->seen).count() / slope_memory_s);
      solver.propagate(before->slot, memory, sigma_m * std::sqrt(1 - memory * memory));
    } else if (before != nullptr) {
      const double gap_s = (epoch.time - before->seen).count();
      solver.propagate(before->slot, 1,
                       std::hypot(wander * obliquity * std::sqrt(gap_s),
                                  3 * satellite.ionosphere_step_m.value_or(0) * gap_s / elapsed_s));
    }
    delays_.keep(solver, satellite.id, epoch.time, sigma_m);
  }
}

void IonosphereParameters::contribute(Row& row, const Datum& datum) const {
  const double partial = datum.is_phase ? -datum.signal.dispersion() : datum.signal.dispersion();
  row.combination.push_back({delays_.find(datum.satellite.id)->slot, partial});
  row.value -= partial * datum.satellite.ionosphere_m;
}

void RangeErrorParameters::advance(SequentialSolver& solver, const ReducedEpoch& epoch, double /*elapsed_s*/) {
  constexpr double negligible_m = 0.003;
  errors_.remove_unseen_since(solver, epoch.time);
  for (const ReducedSatellite& satellite : epoch.satellites) {
    if (satellite.range_sigma_m > negligible_m) errors_.keep(solver, satellite.id, epoch.time, satellite.range_sigma_m);
  }
}

void RangeErrorParameters::contribute(Row& row, const Datum& datum) const {
  if (const auto* error = errors_.find(datum.satellite.id)) row.combination.push_back({error->slot});
}

}  // namespace perigee::nav
