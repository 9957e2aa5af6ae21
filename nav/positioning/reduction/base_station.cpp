#include "nav/positioning/reduction/base_station.hpp"

#include <utility>

namespace perigee::nav {
namespace {

/// Receivers' clocks keep their epochs within this of each other.
constexpr Seconds same_epoch{0.02};
constexpr Seconds max_interpolation{61};
/// How a satellite's clock strays from a straight line, in metres per root second.
constexpr double clock_wander = 0.002;

/// The base's two residuals are `share` of the way from one to the other.
std::optional<Residual> subtract(const std::optional<Residual>& rover, const std::optional<Residual>& before,
                                 const std::optional<Residual>& after, double share) {
  if (!rover || !before || !after || before->tracking != after->tracking) return std::nullopt;
  return Residual{rover->value_m - std::lerp(before->value_m, after->value_m, share),
                  std::hypot(rover->sigma_m, before->sigma_m),
                  {rover->tracking[0], before->tracking[0]}};
}

}  // namespace

BaseStation::BaseStation(std::span<const ObservationEpoch> epochs, const StationSetup& setup, const Products& products,
                         const PositioningSettings& settings, Ledger& ledger)
    : epochs_(epochs), ledger_(ledger), station_(setup, products, settings, own_ledger_) {}

void BaseStation::advance_to(GpsTime time) {
  while (!after_ || after_->time - time < same_epoch) {
    if (after_) {
      for (const ReducedSatellite& satellite : after_->satellites) {
        for (const ReducedSignal& signal : satellite.signals) {
          if (signal.slipped) slips_.emplace(satellite.id, signal.band);
        }
      }
      before_ = std::exchange(after_, std::nullopt);
    }
    if (epochs_.empty()) return;
    after_ = station_.reduce(epochs_.front());
    epochs_ = epochs_.subspan(1);
  }
}

std::optional<ReducedEpoch> BaseStation::difference(ReducedEpoch rover) {
  advance_to(rover.time);
  const bool together = before_ && rover.time - before_->time < same_epoch;
  if (!together && (!before_ || !after_ || after_->time - before_->time > max_interpolation)) {
    ledger_.dropped["no base epoch"] += std::ssize(rover.satellites);
    return std::nullopt;
  }
  const ReducedEpoch& after = together ? *before_ : *after_;
  const double share = together ? 0 : (rover.time - before_->time) / (after.time - before_->time);

  for (ReducedSatellite& satellite : rover.satellites) {
    const ReducedSatellite* first = before_->satellite(satellite.id);
    const ReducedSatellite* second = after.satellite(satellite.id);
    for (ReducedSignal& signal : satellite.signals) {
      const ReducedSignal none;
      const auto at = [&](const ReducedSatellite* base) {
        return base != nullptr && base->signal(signal.band) != nullptr ? base->signal(signal.band) : &none;
      };
      signal.code = subtract(signal.code, at(first)->code, at(second)->code, share);
      signal.phase = !together && at(second)->slipped
                         ? std::nullopt
                         : subtract(signal.phase, at(first)->phase, at(second)->phase, share);
      if (signal.phase) signal.slipped |= slips_.erase({satellite.id, signal.band}) > 0;
    }
    std::erase_if(satellite.signals, [](const ReducedSignal& signal) { return !signal.code && !signal.phase; });
    satellite.ionosphere_m = 0;
    satellite.range_sigma_m = clock_wander * std::sqrt(share * (1 - share) * (after.time - before_->time).count());
  }
  const auto unshared = std::erase_if(
      rover.satellites, [](const ReducedSatellite& s) { return s.signals.empty() || !s.signals.front().code; });
  if (unshared > 0) ledger_.dropped["not at the base"] += static_cast<std::int64_t>(unshared);
  return rover;
}

}  // namespace perigee::nav
