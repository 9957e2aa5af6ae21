#pragma once

#include <vector>

#include "nav/formats/observations/body.hpp"

namespace perigee::nav {

/// RINEX 2, 3 or 4 as its documents describe it.
class PlainBody final : public ObservationBody {
 public:
  PlainBody(LineReader& lines, const ObservationHeaderParser& header) : lines_(lines), header_(header) {}

  [[nodiscard]] EpochLine take_epoch_line() override;
  [[nodiscard]] SatelliteRecord take_record(const EpochLine& epoch, int index) override;

 private:
  [[nodiscard]] SatelliteRecord take_rinex2_record(const EpochLine& epoch, int index);
  void take_satellite_list(const EpochLine& epoch);

  LineReader& lines_;
  const ObservationHeaderParser& header_;
  std::vector<SatelliteId> satellites_;
  std::vector<Cell> cells_;
};

}  // namespace perigee::nav
