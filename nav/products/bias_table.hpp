#pragma once

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "nav/products/biases.hpp"

namespace perigee::nav {

/// The satellites' biases from any number of files. Every value is to be SUBTRACTED from the observation, and is
/// empty where no file gives it.
class BiasTable {
 public:
  BiasTable() = default;
  explicit BiasTable(const std::vector<BiasList>& files);

  /// Published per signal, or else made from differential biases such that the ionosphere-free combination of the
  /// clock's reference codes has none. Where no file links those two bands, both codes get zero, which moves their true
  /// difference into the ionosphere. Code biases are stable, so those up to 45 days away serve if none is nearer.
  [[nodiscard]] std::optional<double> code_m(SatelliteId satellite, ObservationCode code, GpsTime time) const;
  /// Another tracking code of the same band serves if this one has no value, since RINEX aligns their phases.
  [[nodiscard]] std::optional<double> phase_m(SatelliteId satellite, ObservationCode code, GpsTime time) const;
  /// Of the Melbourne-Wübbena combination, L1 - L2 - (f1 - f2) (f1 C1 + f2 C2) / (c (f1 + f2)) with phases in cycles,
  /// on the clock's reference codes and without antenna offsets. It is minus the number in a CNES/CLS header. With the
  /// wide lane fixed, that file's clocks leave the narrow lane an integer.
  [[nodiscard]] std::optional<double> wide_lane_cycles(SatelliteId satellite, GpsTime time) const;

  [[nodiscard]] bool has_code_biases() const { return !code_.empty() || !code_from_differences_.empty(); }
  [[nodiscard]] bool has_phase_biases() const { return !phase_.empty(); }
  [[nodiscard]] bool has_wide_lane_biases() const { return !wide_lane_.empty(); }

 private:
  struct Entry {
    TimeSpan valid;
    double value;
  };
  /// In order of their start.
  using History = std::vector<Entry>;
  using Signal = std::pair<SatelliteId, ObservationCode>;

  void add_differences(SatelliteId satellite, const std::vector<DifferentialBias>& differences);

  std::map<Signal, History> code_;
  std::map<Signal, History> code_from_differences_;
  std::map<Signal, History> phase_;
  std::map<SatelliteId, History> wide_lane_;
};

}  // namespace perigee::nav
