#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "nav/formats/observations/body.hpp"

namespace perigee::nav {

/// Compact RINEX 1 and 3 (Hatanaka, 2008), in which each text and each number is a difference from the epoch before.
/// It goes straight to numbers, so errors name the lines of the file as it is.
class CompactBody final : public ObservationBody {
 public:
  CompactBody(LineReader& lines, const ObservationHeaderParser& header) : lines_(lines), header_(header) {}

  [[nodiscard]] EpochLine take_epoch_line() override;
  [[nodiscard]] SatelliteRecord take_record(const EpochLine& epoch, int index) override;

 private:
  /// An unbroken run of one column's values.
  class Arc {
   public:
    /// Takes "3&123", which starts a run of third differences, or the next difference. Returns the value.
    [[nodiscard]] std::int64_t advance(std::string_view field, const Line& line);
    void end() { order_ = -1; }

   private:
    int order_ = -1;
    int full_order_ = 0;
    /// The value, its first difference, and so on.
    std::array<std::int64_t, 6> differences_{};
  };

  struct History {
    /// The serial number of the satellite's latest epoch.
    std::int64_t epoch = -1;
    std::vector<Arc> arcs;
    /// Two for each column.
    std::string flags;
  };

  [[nodiscard]] Line take_whole_line();

  LineReader& lines_;
  const ObservationHeaderParser& header_;
  std::string epoch_text_;
  std::int64_t epoch_serial_ = 0;
  std::map<SatelliteId, History> histories_;
  std::vector<Cell> cells_;
};

}  // namespace perigee::nav
