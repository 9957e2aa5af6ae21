#include "nav/positioning/position_estimator.hpp"

#include "nav/positioning/editing/clock_boundary.hpp"

namespace perigee::nav {

PositionEstimator::PositionEstimator(const StationSetup& rover, BaseStation* base, Seconds interval,
                                     const Products& products, const PositioningSettings& settings, Ledger& ledger)
    : products_(products),
      settings_(settings),
      ledger_(ledger),
      max_gap_(std::max(Seconds{20}, 2.5 * interval)),
      has_antenna_(rover.antenna != nullptr),
      station_(rover, products, settings, ledger),
      base_(base),
      base_position_(base != nullptr ? base->position() : std::nullopt),
      slips_(max_gap_, ledger),
      builder_(settings, base_position_) {}

std::optional<SolutionRow> PositionEstimator::update(const ObservationEpoch& observations, const FilterWatcher& watch) {
  // After so long a gap an ambiguity starts anew anyway.
  flagged_slips_.forget_before(observations.time - max_gap_);
  flagged_slips_.note(observations);
  std::optional<ReducedEpoch> epoch = reduce(observations);
  if (!epoch) return std::nullopt;
  edit(*epoch);
  previous_ = epoch->time;

  if (!filter_) filter_.emplace(settings_, *epoch, base_position_, max_gap_, ledger_);
  std::optional<SolutionRow> row = builder_.add(*epoch, filter_->update(*epoch, watch), *filter_);
  if (row) allow_for_missing_antennas(*row);
  return row;
}

std::vector<SolutionRow> PositionEstimator::smooth() {
  std::vector<SolutionRow> rows = filter_ ? builder_.smooth(*filter_) : std::vector<SolutionRow>{};
  for (SolutionRow& row : rows) allow_for_missing_antennas(row);
  return rows;
}

std::optional<ReducedEpoch> PositionEstimator::reduce(const ObservationEpoch& observations) {
  std::optional<ReducedEpoch> epoch = station_.reduce(observations);
  if (epoch && base_ != nullptr) epoch = base_->difference(std::move(*epoch));
  if (!epoch || epoch->satellites.empty() || epoch->time <= previous_) return std::nullopt;
  return epoch;
}

void PositionEstimator::edit(ReducedEpoch& epoch) {
  if (!settings_.uses_phase()) return;
  flagged_slips_.hand_to(epoch);
  slips_.screen(epoch);
  if (settings_.mode != Mode::ppp || !previous_) return;
  if (products_.precise) restart_at_clock_boundary(epoch, *previous_, *products_.precise, ledger_);
}

// The adjustment cannot see that an antenna's calibration is missing.
void PositionEstimator::allow_for_missing_antennas(SolutionRow& row) const {
  constexpr double sigma_m = 0.1;
  if (settings_.mode != Mode::ppp || (has_antenna_ && !ledger_.lacking.contains(Lack::any_antenna))) return;
  for (std::size_t i = 0; i < 3; ++i) row.covariance->m2[i][i] += sigma_m * sigma_m;
}

}  // namespace perigee::nav
