#include "sdr/code_drift.hpp"

#include "core/statistics.hpp"

namespace perigee::sdr {

DriftVerdict judge_code_drift(std::span<const CodeDrift> drifts) {
  constexpr double ionosphere_hz = 0.05;
  if (drifts.empty()) return {};
  std::vector<double> upright;
  std::vector<double> mirrored;
  std::vector<double> sigmas;
  for (const CodeDrift& drift : drifts) {
    upright.push_back(drift.excess_hz);
    mirrored.push_back(drift.excess_hz - 2 * drift.doppler_hz);
    sigmas.push_back(drift.sigma_hz);
  }
  const double error_hz = median(upright);
  const double scatter_hz = robust_sigma(upright);
  const double sigma_hz = std::max(scatter_hz, median(sigmas)) / std::sqrt(static_cast<double>(drifts.size()));
  return {.tuning_error_hz = error_hz,
          .significant = std::abs(error_hz) > std::max(4 * sigma_hz, ionosphere_hz),
          .inverted_spectrum = drifts.size() >= 3 && scatter_hz > 4 * std::max(robust_sigma(mirrored), median(sigmas))};
}

}  // namespace perigee::sdr
