#include "sdr/orbit_book.hpp"

#include <algorithm>

namespace perigee::sdr {

bool OrbitBook::take(std::span<const nav::Decoded> frames, GpsTime now) {
  if (frames.empty()) return false;
  const auto same_era = [&](GpsTime time) { return std::abs(time.week() - now.week()) < 512; };
  if (!same_era(middle_time(decoded_).value_or(now))) decoded_ = nav::BroadcastStore();

  const nav::SystemParameters before = decoded_.parameters();
  bool grown = false;
  const auto keep = [&](const auto& ephemeris) {
    if (!ephemeris || !same_era(ephemeris->toe)) return;
    grown |= decoded_.add(*ephemeris);
    all_.add(*ephemeris);
  };
  for (const nav::Decoded& frame : frames) {
    decoded_.add(frame.parameters);
    all_.add(frame.parameters);
    keep(frame.ephemeris);
    keep(frame.glonass_ephemeris);
    keep(frame.sbas_ephemeris);
    for (const nav::Almanac& almanac : frame.almanacs) {
      if (!same_era(almanac.toa)) continue;
      decoded_.add(almanac);
      all_.add(almanac);
    }
  }
  return !decoded_.empty() && (grown || decoded_.parameters() != before);
}

std::optional<GpsTime> middle_time(const nav::BroadcastStore& store) {
  std::vector<GpsTime> times;
  const auto note_middle = [&](const auto& ephemerides) { times.push_back(ephemerides[ephemerides.size() / 2].toe); };
  for (const SatelliteId satellite : store.satellites()) note_middle(store.ephemerides(satellite));
  for (const auto& [satellite, list] : store.glonass()) note_middle(list);
  // SBAS sends only a time of day with its orbit, and an almanac's time is days from when it is sent.
  if (times.empty()) {
    for (const auto& [satellite, list] : store.sbas()) note_middle(list);
  }
  if (times.empty()) {
    for (const auto& [satellite, almanac] : store.almanacs()) times.push_back(almanac.toa);
  }
  if (times.empty()) return std::nullopt;
  std::ranges::sort(times);
  return times[times.size() / 2];
}

}  // namespace perigee::sdr
