#include "nav/positioning/point_candidates.hpp"

#include <algorithm>
#include <span>

#include "nav/positioning/point_signal.hpp"

namespace perigee::nav {
namespace {

/// Against L1 C/A. Faster codes gain less than their chip rates promise, since few front ends are wide enough.
double code_noise(System system, ObservationCode code) {
  constexpr double fast = 0.4;
  if (system == System::glonass) return code.band == '3' ? fast : 1.5;
  const bool b2i = system == System::beidou && code == ObservationCode{'7', 'I'};
  return code.band < '5' || system == System::navic || b2i ? 1 : fast;
}

/// These state the same accuracy as satellites whose ranges are several times better.
double orbit_doubt_m(SatelliteId satellite) {
  constexpr int last_of_beidou_2 = 18;
  if (satellite.system == System::navic) return 3;
  if (is_beidou_geo(satellite)) return 2;
  return satellite.system == System::beidou && satellite.number <= last_of_beidou_2 ? 1 : 0;
}

/// What the slope of a receiver's delay over GLONASS's channels leaves.
double channel_doubt_m(const Observation& o) {
  return o.satellite.system == System::glonass && o.code.band < '3' ? 1 : 0;
}

bool has_range(const Observation& o) { return std::isfinite(o.pseudorange_m.value_or(NAN)) && o.carrier_hz > 0; }

void add_candidate(Candidates& found, std::span<const Observation> observations, const BroadcastStore& store,
                   GpsTime time) {
  if (std::ranges::none_of(observations, has_range)) return;
  const SatelliteId satellite = observations.front().satellite;
  std::optional<Candidate> candidate;
  bool has_ephemeris = false;
  for (const Observation& o : observations) {
    const auto own = has_range(o) ? SignalEphemeris::find(store, satellite, o.code, time) : std::nullopt;
    has_ephemeris = has_ephemeris || own;
    if (!own || !own->usable()) continue;
    if (!candidate) candidate = Candidate{satellite, *own, {}, orbit_doubt_m(satellite)};
    const GroupDelay delay = candidate->ephemeris.group_delay(o.code);
    candidate->signals.push_back({.observation = o,
                                  .range_m = o.pseudorange_m.value_or(0) - delay.delay_m,
                                  .noise = code_noise(satellite.system, o.code) * relative_noise(o),
                                  .doubt_m = std::hypot(delay.doubt_m, channel_doubt_m(o))});
  }
  ++found.measured;
  found.with_ephemeris += has_ephemeris ? 1 : 0;
  if (!candidate) return;
  std::ranges::stable_sort(candidate->signals, {}, &CandidateSignal::doubt_m);
  found.usable.push_back(std::move(*candidate));
}

}  // namespace

Candidates find_candidates(const ObservationEpoch& epoch, const BroadcastStore& store) {
  Candidates found;
  const std::vector<Observation>& all = epoch.observations;
  for (auto first = all.begin(), last = first; first != all.end(); first = last) {
    last = std::find_if(first, all.end(), [&](const Observation& o) { return o.satellite != first->satellite; });
    add_candidate(found, {first, last}, store, epoch.time);
  }
  return found;
}

}  // namespace perigee::nav
