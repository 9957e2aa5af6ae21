#pragma once

#include <cstdint>
#include <span>

#include "nav/formats/observations/header_parser.hpp"

namespace perigee::nav {

/// One column of a satellite's record.
struct Cell {
  /// Zero is missing.
  std::int64_t thousandths = 0;
  /// The loss-of-lock indicator.
  int flags = 0;
};

enum class EpochFlag : std::uint8_t { ok, power_failure, start_moving, new_site, header_records, external, slips };

/// The line that opens an epoch or an event.
struct EpochLine {
  /// Reads the flag and the count. The time is left for `time`, since an event need not have one.
  EpochLine(const Line& text, bool is_rinex2);

  [[nodiscard]] GpsTime time(TimeScale scale) const;

  Line line;
  bool rinex2;
  EpochFlag flag = EpochFlag::ok;
  /// Of satellites, or of an event's lines.
  int count = 0;
};

struct SatelliteRecord {
  SatelliteId satellite;
  const RecordLayout& layout;
  std::span<const Cell> cells;
};

/// The body of an observation file. What it returns lasts until the next call of the same function.
class ObservationBody {
 public:
  virtual ~ObservationBody() = default;

  [[nodiscard]] virtual EpochLine take_epoch_line() = 0;
  /// Of the epoch just taken, with `index` counting up from 0.
  [[nodiscard]] virtual SatelliteRecord take_record(const EpochLine& epoch, int index) = 0;
};

/// A blank or a digit.
[[nodiscard]] int parse_lock_indicator(char indicator, const Line& line);

}  // namespace perigee::nav
