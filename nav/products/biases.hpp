#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/satellite.hpp"
#include "core/signal.hpp"
#include "nav/products/product_summary.hpp"

namespace perigee::nav {

// A bias is part of the observation, so it is subtracted: true = observed - bias.

struct SignalBias {
  SatelliteId satellite;
  ObservationCode code;
  TimeSpan valid;
  double bias_m = 0;
};

/// The bias of code `first` minus that of code `second`.
struct DifferentialBias {
  SatelliteId satellite;
  ObservationCode first;
  ObservationCode second;
  TimeSpan valid;
  double bias_m = 0;
};

struct WideLaneBias {
  SatelliteId satellite;
  TimeSpan valid;
  double bias_cycles = 0;
};

/// The satellites' biases in one file.
struct BiasList {
  std::vector<SignalBias> code;
  std::vector<SignalBias> phase;
  std::vector<DifferentialBias> differential;
  std::vector<WideLaneBias> wide_lane;
  /// The antenna model whose offsets were applied when the biases were estimated, such as "IGS20". Empty if the file
  /// names none, as before 2023: the Melbourne-Wübbena combination was then formed without antenna offsets.
  std::string antenna_model;
};

/// The two codes whose ionosphere-free combination the IGS's clocks refer to: GPS 1W and 2W, GLONASS 1P and 2P,
/// Galileo 1C and 5Q, BeiDou 2I and 6I, QZSS 1C and 2L. Empty for the other systems.
[[nodiscard]] std::optional<std::pair<ObservationCode, ObservationCode>> clock_reference_codes(System system);

[[nodiscard]] ProductSummary summarise(const BiasList& biases);

}  // namespace perigee::nav
