#pragma once

#include <filesystem>
#include <limits>
#include <string>

#include "nav/products/broadcast_store.hpp"

namespace perigee::nav {

struct NavigationFile {
  BroadcastStore store{std::numeric_limits<std::size_t>::max()};
  /// Repeats included.
  int ephemerides_read = 0;
  /// Those of GLONASS L1OC, NavIC L1, Earth orientation and the rarer time offsets.
  int records_skipped = 0;
};

/// Reads RINEX 2, 3 or 4. Throws a `DataError` that names the line if the file is malformed.
[[nodiscard]] NavigationFile read_rinex_navigation(const std::filesystem::path& path);

/// What a RINEX 3 file could not hold as it was sent. Its header says so too.
struct NavigationLosses {
  /// Ephemerides of CNAV, CNAV-2 and B-CNAV that are written as LNAV or D1, because their satellite had none of those.
  int refitted = 0;
  /// The rest of them, those of L3OC, and BeiDou's global ionosphere.
  int left_out = 0;

  /// A clause for the user. Empty if nothing was lost.
  [[nodiscard]] std::optional<std::string> description() const;
};

/// Writes all of the store but its almanacs as mixed RINEX 3.05 or 4. That is 4.02 where a record needs it.
NavigationLosses write_rinex_navigation(const std::filesystem::path& path, const BroadcastStore& store,
                                        double version = 3.05);

}  // namespace perigee::nav
