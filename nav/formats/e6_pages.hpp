#pragma once

#include <optional>

#include "core/bits.hpp"
#include "core/satellite.hpp"
#include "core/time.hpp"
#include "nav/formats/output_file.hpp"

namespace perigee::nav {

/// Writes the pages of Galileo E6-B as a CSV, row by row. `docs/messages.md` describes the columns.
class E6PageWriter {
 public:
  explicit E6PageWriter(const std::filesystem::path& path);

  /// `start` is when the satellite began to send the page, which the page itself does not tell.
  void write(std::optional<GpsTime> start, SatelliteId satellite, const Bits& page);

 private:
  OutputFile file_;
};

}  // namespace perigee::nav
