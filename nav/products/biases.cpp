#include "nav/products/biases.hpp"

#include <set>

namespace perigee::nav {

std::optional<std::pair<ObservationCode, ObservationCode>> clock_reference_codes(System system) {
  using Pair = std::pair<ObservationCode, ObservationCode>;
  switch (system) {
    case System::gps: return Pair{{'1', 'W'}, {'2', 'W'}};
    case System::glonass: return Pair{{'1', 'P'}, {'2', 'P'}};
    case System::galileo: return Pair{{'1', 'C'}, {'5', 'Q'}};
    case System::beidou: return Pair{{'2', 'I'}, {'6', 'I'}};
    case System::qzss: return Pair{{'1', 'C'}, {'2', 'L'}};
    default: return std::nullopt;
  }
}

ProductSummary summarise(const BiasList& biases) {
  ProductSummary summary;
  std::set<SatelliteId> satellites;
  const auto count = [&](const char* name, const auto& list) {
    if (!list.empty()) summary.counts.emplace_back(name, list.size());
    for (const auto& bias : list) {
      satellites.insert(bias.satellite);
      if (bias.valid != TimeSpan::always()) extend(summary.span, bias.valid);
    }
  };
  count("code_biases", biases.code);
  count("phase_biases", biases.phase);
  count("differential_biases", biases.differential);
  count("wide_lane_biases", biases.wide_lane);
  summary.counts.emplace(summary.counts.begin(), "satellites", satellites.size());
  if (!biases.antenna_model.empty()) summary.notes.push_back("antenna model " + biases.antenna_model);
  return summary;
}

}  // namespace perigee::nav
