#include "sdr/diagnosis/no_fix.hpp"

#include <fmt/core.h>

namespace perigee::sdr {
namespace {

/// Locking on, then a whole cycle of either message.
constexpr double needed_s = 37;

struct Progress {
  explicit Progress(const SatelliteRecords& satellites) {
    for (const auto& [key, record] : satellites) {
      ++acquired;
      locked += record.locked_s > 0;
      framed += record.frames > 0;
      ephemerides += record.ephemeris;
    }
  }

  int acquired = 0;
  int locked = 0;
  int framed = 0;
  int ephemerides = 0;
};

std::string likely_cause(const NoFixEvidence& evidence, const Progress& progress) {
  if (evidence.wrong_setting) return *evidence.wrong_setting;
  if (progress.acquired == 0) return evidence.level_complaint.value_or(empty_sky_advice());
  if (evidence.solved) return "none of the epochs asked for lies within the recording; choose a shorter --interval";
  if (evidence.given_orbits && evidence.time && evidence.last_failure == nav::PointFailure::no_ephemerides) {
    return fmt::format("the navigation file is for about {}, and does not cover {}; give that day's",
                       to_iso8601(*evidence.given_orbits, 0), to_iso8601(*evidence.time, 0));
  }
  if (evidence.given_orbits && progress.framed < 4 && evidence.duration_s < 14) {
    return "the recording is too short: the time takes up to 13 s to arrive; record for longer";
  }
  const bool could_lock = evidence.duration_s > 3;
  if (progress.locked == 0 && could_lock) {
    return evidence.level_complaint.value_or(
        "the signals are too weak or unsteady to hold; check --rate, the antenna, and that the recorder lost no "
        "samples");
  }
  if (evidence.duration_s < needed_s && progress.ephemerides < 4) {
    return fmt::format(
        "the recording is too short: the ephemerides take up to {:g} s; record for longer, or with 13 s or more "
        "give a navigation file with --nav",
        needed_s);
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
