#include "nav/messages/almanac_source.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "nav/messages/system_time.hpp"
#include "nav/products/almanac_making.hpp"

namespace perigee::nav {

AlmanacSource::AlmanacSource(Almanacs almanacs, System system, GpsTime now, int toa_step_s, int bad_health)
    : almanacs_(almanacs), system_(system), bad_health_(bad_health) {
  if (almanacs.empty()) return;
  const auto step_before = [&](GpsTime time, int step_s) {
    return time - Seconds{std::fmod((time - time_origin(system)).seconds_of_week(), step_s)};
  };
  // LNAV's pages have no week, so their toa must be within half of one.
  const GpsTime latest = std::ranges::max(almanacs, {}, &Almanac::toa).toa;
  const bool recent = std::chrono::abs(latest - now) < std::chrono::days{3};
  toa_ = step_before(recent ? latest : step_before(now, seconds_per_day), toa_step_s);
}

AlmanacRecord AlmanacSource::epoch() const { return {{.toa = toa_ - time_origin(system_)}}; }

std::optional<AlmanacRecord> AlmanacSource::record(int number) const {
  const auto found = std::ranges::find(almanacs_, SatelliteId{system_, number}, &Almanac::satellite);
  if (found == almanacs_.end()) return std::nullopt;
  AlmanacRecord result = AlmanacRecord::from(referred_to(*found, toa_));
  result.health_bits = found->healthy.value_or(true) ? 0 : bad_health_;
  return result;
}

int AlmanacSource::number_in_turn(int turn) const {
  return almanacs_.empty() ? 0 : almanacs_[turn % almanacs_.size()].satellite.number;
}

bool AlmanacSource::write(const Blocks<AlmanacRecord>& place, BitSpan frame, int number) const {
  const std::optional<AlmanacRecord> found = record(number);
  if (!found) return false;
  Bits trial(frame.begin(), frame.end());
  try {
    place.write(trial, *found);
  } catch (const DataError&) {
    return false;
  }
  std::ranges::copy(trial, frame.begin());
  return true;
}

}  // namespace perigee::nav
