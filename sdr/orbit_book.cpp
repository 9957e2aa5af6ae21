#include "sdr/orbit_book.hpp"

#include <algorithm>

namespace perigee::sdr {

bool OrbitBook::take(std::span<const nav::Decoded> frames, GpsTime now) {
  if (frames.empty()) return false;
  const auto same_era = [&](GpsTime time) { return std::abs(time.week() - now.week()) < 512; };
  if (!same_era(middle_time(decoded_).value_or(now))) decoded_ = nav::BroadcastStore();

  const nav::SystemParameters before = decoded_.parameters();
  bool grown = false;
  for (const nav::Decoded& frame : frames) {
    decoded_.add(frame.parameters);
    all_.add(frame.parameters);
    if (!frame.ephemeris || !same_era(frame.ephemeris->toe)) continue;
    grown |= decoded_.add(*frame.ephemeris);
    all_.add(*frame.ephemeris);
  }
  return !decoded_.empty() && (grown || decoded_.parameters() != before);
}

std::optional<GpsTime> middle_time(const nav::BroadcastStore& store) {
  std::vector<GpsTime> times;
  for (const SatelliteId satellite : store.satellites()) {
    const auto ephemerides = store.ephemerides(satellite);
    times.push_back(ephemerides[ephemerides.size() / 2].toe);
  }
  if (times.empty()) return std::nullopt;
  std::ranges::sort(times);
  return times[times.size() / 2];
}

}  // namespace perigee::sdr
