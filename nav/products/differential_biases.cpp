#include "nav/products/differential_biases.hpp"

#include <cmath>

#include "core/carrier.hpp"

namespace perigee::nav {
namespace {

/// Empty unless the differences link the two codes.
CodeBiases anchored_at(System system, ObservationCode first, ObservationCode second,
                       const std::vector<DifferentialBias>& differences) {
  const CodeBiases relative = spread({{second, 0.0}}, differences);
  if (!relative.contains(first)) return {};
  // GLONASS's two carriers have the same ratio on every channel.
  const double ratio = carrier_hz(system, first.band, 0).value_or(0) / carrier_hz(system, second.band, 0).value_or(1);
  const double first_m = relative.at(first) / (1 - ratio * ratio);
  return spread({{first, first_m}, {second, ratio * ratio * first_m}}, differences);
}

}  // namespace

CodeBiases spread(CodeBiases known, const std::vector<DifferentialBias>& differences) {
  while (true) {
    CodeBiases reached;
    for (const DifferentialBias& link : differences) {
      const auto first = known.find(link.first);
      const auto second = known.find(link.second);
      if (first != known.end() && second == known.end()) reached.emplace(link.second, first->second - link.bias_m);
      if (first == known.end() && second != known.end()) reached.emplace(link.first, second->second + link.bias_m);
    }
    if (reached.empty()) return known;
    known.merge(reached);
  }
}

CodeBiases biases_from_differences(System system, const std::vector<DifferentialBias>& differences) {
  const auto reference = clock_reference_codes(system);
  if (!reference) return {};
  const auto [first, second] = *reference;
  CodeBiases biases = anchored_at(system, first, second, differences);
  // Receivers track either the pilots of Galileo and QZSS or both components, so files hold two families with no link
  // between them. The clocks are made from both kinds alike.
  if (system == System::galileo || system == System::qzss) {
    biases.merge(anchored_at(system, {first.band, 'X'}, {second.band, 'X'}, differences));
  }
  if (!biases.empty()) return biases;

  // Zero for both reference codes is right only as long as no other difference claims to span two bands.
  std::vector<DifferentialBias> within_bands = differences;
  std::erase_if(within_bands, [](const DifferentialBias& link) { return link.first.band != link.second.band; });
  return within_bands.empty() ? CodeBiases{} : spread({{first, 0.0}, {second, 0.0}}, within_bands);
}

}  // namespace perigee::nav
