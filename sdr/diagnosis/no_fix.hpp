#pragma once

#include <optional>
#include <string>

#include "nav/positioning/point_solution.hpp"
#include "sdr/channels/channel_bank.hpp"

namespace perigee::sdr {

struct NoFixEvidence {
  double duration_s;
  const SatelliteRecords& satellites;
  std::optional<nav::PointFailure> last_failure;
  /// There was a fix, but at no epoch that was asked for.
  bool solved;
  /// About when the orbits that the user gave apply, and when the samples were taken.
  std::optional<GpsTime> given_orbits;
  std::optional<GpsTime> time;
  std::optional<std::string> wrong_setting;
  std::optional<std::string> level_complaint;
};

[[nodiscard]] bool ever_locked(const SatelliteRecords& satellites);

/// "no fix: how far the receiver got; the likely cause; the cure".
[[nodiscard]] std::string explain_no_fix(const NoFixEvidence& evidence);

/// Why a search found nothing, as "cause; cure", when no trial has shown it.
[[nodiscard]] std::string empty_sky_advice();

}  // namespace perigee::sdr
