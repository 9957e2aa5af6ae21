#include "nav/positioning/position_filter.hpp"

#include <utility>

#include "core/statistics.hpp"
#include "nav/positioning/parameters/path_parameters.hpp"
#include "nav/positioning/parameters/receiver_parameters.hpp"

namespace perigee::nav {
namespace {

/// Multipath holds a code's error for about this long, so a faster rate adds no more than it.
constexpr double code_memory_s = 60;
/// Of a residual over its own standard deviation. Real tails are heavier than normal ones.
constexpr double outlier_limit = 4.5;
/// A code this far off spoils every residual, and with them the measure of the receiver's noise.
constexpr double gross_m = 1000;

}  // namespace

template <class Group, class... Arguments>
Group& PositionFilter::add_group(Arguments&&... arguments) {
  auto group = std::make_unique<Group>(std::forward<Arguments>(arguments)...);
  Group& added = *group;
  groups_.push_back(std::move(group));
  return added;
}

PositionFilter::PositionFilter(const PositioningSettings& settings, const ReducedEpoch& first,
                               std::optional<Position<Itrf>> base, Seconds max_gap, Ledger& ledger)
    : uses_phase_(settings.uses_phase()),
      ledger_(ledger),
      solver_(settings.forward_only ? SequentialSolver::Past::forget : SequentialSolver::Past::keep) {
  slots_.position = add_group<PositionParameters>(solver_, settings.kinematic).slots();
  slots_.clock = add_group<ClockParameters>(solver_).slot();
  add_group<CodeBiasParameters>(max_gap);
  add_group<IonosphereParameters>(max_gap, base);
  add_group<RangeErrorParameters>();
  ambiguities_ = &add_group<AmbiguityParameters>(max_gap);
  if (!settings.uses_phase()) return;

  // A height difference decorrelates the wet delay some twenty times as fast as a distance.
  const auto separation_m = [&] {
    return norm(first.marker - *base) + 20 * std::abs(norm(first.marker) - norm(*base));
  };
  slots_.zenith =
      add_group<TroposphereParameters>(solver_, first.zenith, base ? std::optional(separation_m()) : std::nullopt)
          .zenith_slot();
  if (settings.kinematic) add_group<HeadingParameter>(solver_);
}

std::vector<SatelliteId> PositionFilter::update(ReducedEpoch epoch, const FilterWatcher& watch) {
  for (ReducedSatellite& satellite : epoch.satellites) {
    if (convicted_.erase(satellite.id) == 0) continue;
    for (ReducedSignal& signal : satellite.signals) signal.slipped = true;
    ++ledger_.slips["residuals"];
  }
  const double elapsed_s = (epoch.time - time_.value_or(epoch.time)).count();
  for (const auto& group : groups_) group->advance(solver_, epoch, elapsed_s);
  time_ = epoch.time;

  std::vector<Item> items = items_of(epoch);
  for (const Item& item : items) solver_.observe(item.row);
  values_ = solver_.solve();
  const auto earlier_scales = noise_scales_;
  learn_noise(items);

  // Detection, identification and adaptation. With the ionosphere free, a satellite's phases cannot be told apart, so
  // they go together: for this epoch the first time, and with new ambiguities if it happens again.
  const std::set<SatelliteId> earlier_suspects = std::exchange(suspects_, {});
  std::size_t code_outliers = 0;
  bool gross = false;
  while (const Item* outlier = worst_outlier(items)) {
    const Item culprit = *outlier;
    gross = gross || std::abs(culprit.row.value) > gross_m;
    ledger_.dropped[culprit.is_phase ? "phase outlier" : "code outlier"] += 1;
    std::erase_if(items, [&](const Item& item) {
      const bool goes = item.satellite == culprit.satellite && item.is_phase == culprit.is_phase;
      if (goes) solver_.retract(item.row);
      return goes;
    });
    code_outliers += !culprit.is_phase;
    if (culprit.is_phase) suspects_.insert(culprit.satellite);
    if (culprit.is_phase && earlier_suspects.contains(culprit.satellite)) convicted_.insert(culprit.satellite);
    values_ = solver_.solve();
  }
  if (gross && !uses_phase_) {
    noise_scales_ = earlier_scales;
    learn_noise(items);
  }

  const std::size_t many = std::max<std::size_t>((epoch.satellites.size() + 2) / 3, 2);
  ledger_.phase_upsets += suspects_.size() >= many;
  ledger_.code_upsets += code_outliers >= many;

  std::vector<SatelliteId> used;
  for (const Item& item : items) {
    ++ledger_.used[item.is_phase ? "phases" : "codes"];
    if (!item.is_phase) seen_[item.satellite] = epoch.time;
    if (used.empty() || used.back() != item.satellite) used.push_back(item.satellite);
  }
  if (watch) watch(outcome(epoch, items));
  return used;
}

FilteredEpoch PositionFilter::outcome(const ReducedEpoch& epoch, std::span<const Item> items) const {
  const auto [x, y, z] = slots_.position;
  FilteredEpoch filtered{epoch.time + Seconds{epoch.clock_m / speed_of_light_mps},
                         epoch.marker + Position<Itrf>{values_[x], values_[y], values_[z]}};
  std::vector<FilteredResiduals>& residuals = filtered.residuals;
  residuals.reserve(epoch.satellites.size());
  for (const Item& item : items) {
    if (residuals.empty() || residuals.back().satellite != item.satellite)
      residuals.push_back({item.satellite, epoch.satellite(item.satellite)->look});
    std::optional<double>& residual_m = item.is_phase ? residuals.back().phase_m : residuals.back().code_m;
    if (!residual_m) residual_m = item.row.value - evaluate(item.row.combination, values_);
  }
  return filtered;
}

std::vector<PositionFilter::Item> PositionFilter::items_of(const ReducedEpoch& epoch) const {
  std::vector<Item> items;
  for (const ReducedSatellite& satellite : epoch.satellites) {
    // Without phases the codes carry each epoch alone.
    const auto seen = seen_.find(satellite.id);
    const bool fresh = !uses_phase_ || seen == seen_.end() || satellite.signals.front().slipped;
    const double code_inflation =
        fresh ? 1 : std::sqrt(std::max(code_memory_s / (epoch.time - seen->second).count(), 1.0));
    for (const ReducedSignal& signal : satellite.signals) {
      for (const bool is_phase : {false, true}) {
        if (!(is_phase ? signal.phase : signal.code)) continue;
        const Datum datum{satellite, signal, is_phase};
        const double inflation = is_phase ? 1 : code_inflation;
        Row row{.value = datum.residual().value_m,
                .sigma = datum.residual().sigma_m * inflation * std::max(noise_scales_[is_phase], 1.0)};
        row.combination.reserve(12);
        for (const auto& group : groups_) group->contribute(row, datum);
        items.push_back({std::move(row), satellite.id, is_phase, inflation});
      }
    }
  }
  return items;
}

const PositionFilter::Item* PositionFilter::worst_outlier(std::span<const Item> items) const {
  const Item* worst = nullptr;
  double worst_score = outlier_limit;
  for (const Item& item : items) {
    const Row& row = item.row;
    const double normalised = std::abs(row.value - evaluate(row.combination, values_)) / row.sigma * item.inflation;
    // An observation's redundancy is dear to compute, and one under a tenth could hardly be checked anyway.
    if (normalised < worst_score / 3) continue;
    const double redundancy = 1 - solver_.covariance(row.combination, row.combination) / (row.sigma * row.sigma);
    const double score = normalised / std::sqrt(std::max(redundancy, 1.0 / 9));
    if (score > worst_score) std::tie(worst, worst_score) = std::pair{&item, score};
  }
  return worst;
}

void PositionFilter::learn_noise(std::span<const Item> items) {
  constexpr double memory_epochs = 10;
  for (const bool is_phase : {false, true}) {
    std::vector<double> sizes;
    for (const Item& item : items) {
      if (item.is_phase == is_phase)
        sizes.push_back(std::abs(item.row.value - evaluate(item.row.combination, values_)) / item.row.sigma *
                        item.inflation);
    }
    if (sizes.empty()) continue;
    // A fit takes up about half of the variance, and a normal value's median size is 0.67.
    double& scale = noise_scales_[is_phase];
    scale += (std::min(2 * median(sizes), 3.0) * std::max(scale, 1.0) - scale) / memory_epochs;
  }
}

std::vector<IntegerAmbiguity> PositionFilter::integers() const {
  std::vector<IntegerAmbiguity> integers = ambiguities_->integers();
  std::erase_if(integers, [&](const IntegerAmbiguity& ambiguity) { return suspects_.contains(ambiguity.satellite); });
  return integers;
}

}  // namespace perigee::nav
