#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "core/bits.hpp"
#include "core/satellite.hpp"
#include "nav/frames/geodetic.hpp"

namespace perigee::nav::fixture {

/// A frame that someone's receiver logged, put back into the form that it had on the air.
struct RecordedFrame {
  SatelliteId satellite;
  /// An LNAV subframe, or the two parts of an I/NAV page without their tails.
  Bits bits;
  /// When it began, where the log tells.
  std::optional<int> time_of_week_s;
};

/// A u-blox receiver's own filtered solution.
struct ReportedFix {
  Geodetic site;
  Enu velocity_mps;
};

// The names are those of files in data/navbits.
[[nodiscard]] std::vector<RecordedFrame> ubx_frames(std::string_view name);
[[nodiscard]] std::vector<RecordedFrame> text_log_frames(std::string_view name, System system);
[[nodiscard]] std::vector<RecordedFrame> osnma_frames();
/// By second of the week.
[[nodiscard]] std::map<long, ReportedFix> ubx_fixes(std::string_view name);

}  // namespace perigee::nav::fixture
