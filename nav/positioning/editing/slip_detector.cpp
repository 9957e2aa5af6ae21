#include "nav/positioning/editing/slip_detector.hpp"

#include <utility>

#include "nav/estimation/fault_exclusion.hpp"

namespace perigee::nav {
namespace {

/// Running means forget over this many epochs.
constexpr int memory = 20;

void blend(double& mean, double value, int count) { mean += (value - mean) / std::min(count, memory); }

}  // namespace

void SlipDetector::screen(ReducedEpoch& epoch) {
  for (const ReducedSatellite& satellite : epoch.satellites) {
    ledger_.slips["flagged by the receiver"] += std::ranges::count(satellite.signals, true, &ReducedSignal::slipped);
  }
  if (previous_ && epoch.time - previous_->time > max_gap_) previous_.reset();
  ledger_.clock_jumps += clock_repair_.repair(epoch, previous_);
  for (ReducedSatellite& satellite : epoch.satellites) {
    for (ReducedSignal& signal : std::span(satellite.signals).subspan(1)) {
      if (satellite.signals.front().phase && signal.phase) screen_pair(satellite, signal, epoch.time);
    }
  }
  screen_time_differences(epoch);
  previous_ = epoch;
}

void SlipDetector::screen_pair(ReducedSatellite& satellite, ReducedSignal& second, GpsTime time) {
  ReducedSignal& first = satellite.signals.front();
  const std::array trackings{first.phase->tracking, second.phase->tracking, first.code.value_or(Residual{}).tracking,
                             second.code.value_or(Residual{}).tracking};
  PairHistory& history = pairs_[{satellite.id, first.band, second.band}];
  const Seconds elapsed = time - history.time;
  if (first.slipped || second.slipped || elapsed > max_gap_ || trackings != history.trackings) history = {};

  const bool main_pair = &second == &first + 1;
  const bool geometry_free = geometry_free_jumps(history, first, second, elapsed.count());
  if (geometry_free || wide_lane_jumps(history, first, second)) {
    ++ledger_.slips[geometry_free ? "geometry-free phase" : "Melbourne-Wuebbena"];
    // A further band is judged after the first has passed against the second.
    second.slipped = true;
    first.slipped |= main_pair;
    history = {.count = 1, .miss_m2 = history.miss_m2, .step_m2 = history.step_m2};
  }
  history.time = time;
  history.trackings = trackings;
  history.geometry_free_m = first.phase->value_m - second.phase->value_m;
  if (main_pair && history.count > 1)
    satellite.ionosphere_step_m = std::sqrt(history.step_m2) / std::abs(second.dispersion() - first.dispersion());
}

bool SlipDetector::geometry_free_jumps(PairHistory& history, const ReducedSignal& first, const ReducedSignal& second,
                                       double elapsed_s) {
  if (++history.count == 1) return false;
  const double step_m = first.phase->value_m - second.phase->value_m - history.geometry_free_m;
  const double miss_m = step_m - history.rate_mps * elapsed_s;
  // The limit learns how unruly the ionosphere is. Until it has, it allows for a rate of 1 TECU a minute.
  const double noise_m = 3 * std::hypot(first.phase->sigma_m, second.phase->sigma_m);
  const double unknown_m = history.count <= 4 ? 0.002 * elapsed_s : 0;
  const bool jumps = std::abs(miss_m) > std::max({0.025, noise_m, 6 * std::sqrt(history.miss_m2)}) + unknown_m;
  if (jumps) {
    // Jumps close on each other may be a storm, which would otherwise be all slips.
    if (history.count < memory / 2) history.miss_m2 += std::pow(std::min(std::abs(miss_m), 0.1), 2) / memory;
    return true;
  }
  if (history.count > 2) blend(history.miss_m2, miss_m * miss_m, memory);
  history.step_m2 += (step_m * step_m - history.step_m2) / std::min(history.count - 1, 4);
  history.rate_mps += miss_m / elapsed_s * std::max(1.0 / (history.count - 1), std::min(elapsed_s / 60, 0.5));
  return false;
}

bool SlipDetector::wide_lane_jumps(PairHistory& history, const ReducedSignal& first, const ReducedSignal& second) {
  if (!first.code || !second.code) return false;
  const double f1 = first.carrier_hz;
  const double f2 = second.carrier_hz;
  const double narrow_code_m = (f1 * first.code->value_m + f2 * second.code->value_m) / (f1 + f2);
  const double cycles =
      (f1 * first.phase->value_m - f2 * second.phase->value_m - (f1 - f2) * narrow_code_m) / speed_of_light_mps;
  const double miss = cycles - history.wide_lane_cycles;
  const double prior_sigma = first.code->sigma_m * std::abs(f1 - f2) / speed_of_light_mps;

  // One miss may be an outlier of the code. Two in a row are a slip.
  const bool misses = history.wide_lane_count > 0 &&
                      std::abs(miss) > std::max(4 * std::max(prior_sigma, std::sqrt(history.wide_lane_variance)), 0.8);
  if (std::exchange(history.wide_lane_suspect, misses) && misses) return true;
  if (misses) return false;
  if (history.wide_lane_count++ > 0) blend(history.wide_lane_variance, miss * miss, history.wide_lane_count);
  history.wide_lane_cycles += miss / std::min(history.wide_lane_count, 5 * memory);
  return false;
}

// The phases' changes must fit one move and one step of the clock. This needs no second frequency, and sees the slips
// that leave the geometry-free phase nearly still.
void SlipDetector::screen_time_differences(ReducedEpoch& epoch) {
  if (!previous_) return;
  const double elapsed_s = (epoch.time - previous_->time).count();
  std::vector<Equation> equations;
  std::vector<ReducedSatellite*> owners;
  for (ReducedSatellite& satellite : epoch.satellites) {
    const ReducedSatellite* before = previous_->satellite(satellite.id);
    const ReducedSignal& first = satellite.signals.front();
    const auto change_m = phase_change_m(first, before);
    if (!change_m) continue;
    const double ionosphere_m =
        satellite.ionosphere_step_m ? 2 * *satellite.ionosphere_step_m : 5e-4 * elapsed_s * satellite.mapping.wet;
    const Direction<Itrf>& towards = satellite.line_of_sight;
    equations.push_back({{-towards.x, -towards.y, -towards.z, 1},
                         *change_m,
                         std::hypot(3 * first.phase->sigma_m + 5e-4 * elapsed_s, ionosphere_m,
                                    2 * std::max(satellite.range_sigma_m, before->range_sigma_m))});
    owners.push_back(&satellite);
  }
  const auto screened = equations.size() >= 6 ? fit_excluding_faults(equations) : std::nullopt;
  if (!screened || !screened->consistent) return;  // the filter's own test is next
  for (const std::size_t i : screened->fit.excluded) {
    for (ReducedSignal& signal : owners[i]->signals) signal.slipped = true;
    std::erase_if(pairs_, [&](const auto& pair) { return std::get<SatelliteId>(pair.first) == owners[i]->id; });
    ++ledger_.slips["time-differenced phase"];
  }
}

}  // namespace perigee::nav
