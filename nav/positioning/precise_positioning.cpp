#include "nav/positioning/precise_positioning.hpp"

#include <fmt/core.h>

#include "core/error.hpp"
#include "nav/positioning/position_estimator.hpp"
#include "nav/positioning/reduction/station_setup.hpp"

namespace perigee::nav {
namespace {

void check_inputs(const ObservationFile& rover, const std::optional<Base>& base, const Products& products,
                  const PositioningSettings& settings, Reporter& reporter) {
  if (rover.epochs.empty() || (base && base->observations.epochs.empty()))
    throw DataError("an observation file holds no epoch; check how it was made");
  if (settings.mode == Mode::ppp && !products.has_precise_orbits()) {
    throw DataError("PPP needs precise orbits and clocks; add SP3 and clock files or RTCM SSR, or choose --mode spp");
  }
  const TimeSpan span = span_of(rover);
  require_orbits_for(products, span, reporter);
  if (base) {
    const TimeSpan base_span = span_of(base->observations);
    if (base_span.first > span.last || base_span.last < span.first) {
      throw DataError(fmt::format("the base covers {}, and the rover {}; give the base's file of the same time",
                                  to_string(base_span), to_string(span)));
    }
  }
  if (settings.mode == Mode::ppp) warn_of_weak_products(products, span.first, reporter);
  if (rover.antenna_moves && !settings.kinematic)
    reporter.warn("the file says that the antenna moves; give --motion kinematic");
}

/// Fails or warns if epochs have no solution, and names the commonest reason that was not the user's own choice.
void account_for_epochs(const Positioning& result, std::size_t observed, Reporter& reporter) {
  const std::size_t lost = observed - result.rows.size();
  if (lost <= observed / 100) return;
  Ledger::Counts reasons = result.ledger.dropped;
  for (const char* other : {"system not used", "below the mask", "third code without a bias"}) reasons.erase(other);
  const auto worst = std::ranges::max_element(reasons, {}, [](const auto& count) { return count.second; });
  const std::string cause = worst == reasons.end()
                                ? "too few satellites are left by --systems and --elevation-mask"
                                : fmt::format("satellites were mostly dropped as '{}'", worst->first);
  if (result.rows.empty())
    throw DataError(fmt::format("no epoch has a solution: {}; perigee info shows what the files hold", cause));
  reporter.warn(fmt::format("{} of {} epochs have no solution: {}", lost, observed, cause));
}

}  // namespace

bool has_two_bands(const ObservationEpoch& epoch) {
  return std::ranges::adjacent_find(epoch.observations, [](const Observation& a, const Observation& b) {
           return a.satellite == b.satellite && a.code.band != b.code.band;
         }) != epoch.observations.end();
}

Positioning solve_positions(const ObservationFile& rover, const std::optional<Base>& base, const Products& products,
                            const PositioningSettings& settings, Reporter& reporter, const FilterWatcher& watch) {
  check_inputs(rover, base, products, settings, reporter);
  auto [rover_setup, base_setup] =
      set_up_stations(rover.header, base ? &base->observations.header : nullptr, products, settings, reporter);
  rover_setup.epochs = static_cast<int>(rover.epochs.size());

  Positioning result;
  Ledger& ledger = result.ledger;
  std::optional<RecordedBase> base_station;
  if (base) {
    base_setup.known_position = base->position;
    base_station.emplace(base->observations.epochs, base_setup, products, settings, ledger);
  }
  PositionEstimator estimator(rover_setup, base_station ? &*base_station : nullptr, interval_of(rover), products,
                              settings, ledger);

  const TimeSpan span = span_of(rover);
  for (const ObservationEpoch& observations : rover.epochs) {
    if (auto row = estimator.update(observations, watch)) result.rows.push_back(std::move(*row));
    reporter.progress((observations.time - span.first).count(), (span.last - span.first).count(), "forward");
  }
  if (!settings.forward_only) result.rows = estimator.smooth();

  ledger.warn_of_lacks(reporter);
  account_for_epochs(result, rover.epochs.size(), reporter);
  ledger.used["epochs"] = std::ssize(result.rows);
  return result;
}

}  // namespace perigee::nav
