#include "sdr/diagnosis/no_fix.hpp"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace perigee::sdr {
namespace {

/// Locking on, then the longest wait for the time, and for all parts of an ephemeris.
struct Waits {
  double time_s;
  double ephemeris_s;
};

Waits waits_of(const dsp::Signal& signal) {
  switch (signal.message) {
    case MessageId::fnav: return signal.sidebands.empty() ? Waits{21, 61} : Waits{13, 37};
    case MessageId::cnav_l2c:
    case MessageId::navic: return {25, 61};
    case MessageId::bcnav2: return {13, 64};
    case MessageId::cnav2:
    case MessageId::bcnav1:
    case MessageId::glonass: return {37, 37};
    case MessageId::e6:
    case MessageId::sbas: return {300, 300};
    default: return {13, 37};
  }
}

Waits shortest_waits(const SatelliteRecords& records) {
  Waits shortest{INFINITY, INFINITY};
  for (const auto& [key, record] : records) {
    const Waits waits = waits_of(dsp::signal_of(key.first));
    shortest = {std::min(shortest.time_s, waits.time_s), std::min(shortest.ephemeris_s, waits.ephemeris_s)};
  }
  return shortest;
}

/// How many satellites got so far on any of their signals.
struct Progress {
  explicit Progress(const SatelliteRecords& records) {
    const auto count = [&](auto got_there) {
      std::set<std::pair<System, int>> satellites;
      for (const auto& [key, record] : records) {
        if (got_there(record)) satellites.emplace(dsp::signal_of(key.first).system, key.second);
      }
      return satellites.size();
    };
    acquired = count([](const SatelliteRecord&) { return true; });
    locked = count([](const SatelliteRecord& record) { return record.locked_s > 0; });
    framed = count([](const SatelliteRecord& record) { return record.frames > 0; });
    ephemerides = count([](const SatelliteRecord& record) { return record.ephemeris; });
  }

  std::size_t acquired;
  std::size_t locked;
  std::size_t framed;
  std::size_t ephemerides;
};

/// E6 never does, and most SBAS providers do not.
bool none_tells_the_time(const SatelliteRecords& records) {
  return std::ranges::all_of(records, [](const auto& entry) {
    return entry.first.first == SignalId::gal_e6 || entry.first.first == SignalId::sbas_l1;
  });
}

std::string likely_cause(const NoFixEvidence& evidence, const Progress& progress) {
  if (evidence.wrong_setting) return *evidence.wrong_setting;
  if (progress.acquired == 0) return evidence.level_complaint.value_or(empty_sky_advice());
  if (!evidence.last_failure && none_tells_the_time(evidence.satellites))
    return "these signals do not tell the time; receive them together with one that does, such as gal-e1";
  if (evidence.solved) return "none of the epochs asked for lies within the recording; choose a shorter --interval";
  if (evidence.given_orbits && evidence.time && evidence.last_failure == nav::PointFailure::no_ephemerides) {
    return fmt::format("the navigation file is for about {}, and does not cover {}; give that day's",
                       to_iso8601(*evidence.given_orbits, 0), to_iso8601(*evidence.time, 0));
  }
  const Waits waits = shortest_waits(evidence.satellites);
  if (evidence.given_orbits && (progress.framed < 4 || !evidence.last_failure) &&
      evidence.duration_s < waits.time_s + 1)
    return fmt::format("the recording is too short: the time takes up to {:g} s to arrive; record for longer",
                       waits.time_s);
  const bool could_lock = evidence.duration_s > 3;
  if (progress.locked == 0 && could_lock) {
    return evidence.level_complaint.value_or(
        "the signals are too weak or unsteady to hold; check --rate, the antenna, and that the recorder lost no "
        "samples");
  }
  if (evidence.duration_s < waits.ephemeris_s && progress.ephemerides < 4 && !evidence.given_orbits) {
    return fmt::format("the recording is too short: the ephemerides take up to {:g} s; record for longer{}",
                       waits.ephemeris_s,
                       waits.time_s < waits.ephemeris_s
                           ? fmt::format(", or with {:g} s or more give a navigation file with --nav", waits.time_s)
                           : "");
  }
  if (progress.locked < 4) return "a fix needs four satellites; give the antenna a clear view of the sky";
  if (progress.ephemerides < 4) {
    return evidence.level_complaint.value_or(
        "the messages are broken by weak signals or lost samples; give a navigation file with --nav");
  }
  return std::string(nav::describe(evidence.last_failure.value_or(nav::PointFailure::too_few_satellites)));
}

}  // namespace

bool ever_locked(const SatelliteRecords& satellites) { return Progress(satellites).locked > 0; }

std::string explain_no_fix(const NoFixEvidence& evidence) {
  const Progress progress(evidence.satellites);
  const std::string reached =
      progress.acquired == 0 ? "no satellite was tracked"
                             : fmt::format("{} satellites were acquired, {} locked, {} gave frames and {} an ephemeris",
                                           progress.acquired, progress.locked, progress.framed, progress.ephemerides);
  return fmt::format("no fix: in {:.3g} s {}; {}", evidence.duration_s, reached, likely_cause(evidence, progress));
}

std::string empty_sky_advice() {
  return "the samples look like noise alone; check the antenna and its power, then --format, --rate and --center";
}

}  // namespace perigee::sdr
