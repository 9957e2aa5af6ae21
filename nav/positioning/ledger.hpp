#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>

#include "core/reporter.hpp"
#include "core/satellite.hpp"

namespace perigee::nav {

/// What a model lacked for a satellite. Each costs accuracy, so each is reported.
enum class Lack : std::uint8_t {
  orbit,
  antenna,
  any_antenna,
  antenna_frequency,
  code_bias,
  phase_bias,
  glonass_channel
};

/// The account of a run: what was used, what was dropped and why, and what was missing.
struct Ledger {
  /// By a reason, or a detector's name. These are string literals.
  using Counts = std::map<std::string_view, std::int64_t>;

  Counts used;
  /// Satellites at an epoch, unless the reason says otherwise.
  Counts dropped;
  Counts slips;
  int clock_jumps = 0;
  /// Epochs at which a third of the satellites' phases, or of their codes, did not fit, as when a static antenna moves.
  int phase_upsets = 0;
  int code_upsets = 0;
  std::map<Lack, std::set<SatelliteId>> lacking;

  void warn_of_lacks(Reporter& reporter) const;
};

}  // namespace perigee::nav
