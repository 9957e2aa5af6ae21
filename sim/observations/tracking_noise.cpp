#include "sim/observations/tracking_noise.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace perigee::sim {

TrackingNoise::TrackingNoise(const dsp::Signal& signal, const ObservationSettings& settings)
    : tracked_share_db(10 * std::log10(std::norm(signal.tracked().amplitude))),
      phase_cycles(std::sqrt(settings.phase_bandwidth_hz) / two_pi),
      // A Doppler is the change of the phase in a tenth of a second.
      doppler_hz(std::numbers::sqrt2 * phase_cycles / 0.1) {
  // Early and late are 50 ns apart, and closer where the main peak is narrower than that.
  constexpr double spacing_s = 50e-9;
  constexpr int altboc_slots_per_chip = 3;
  const int slots =
      signal.sidebands.empty() ? signal.tracked().subcarriers.front().slots_per_chip : altboc_slots_per_chip;
  const double slope_per_s = (2 * slots - 1) * signal.chip_rate_hz;
  const double spacing = std::min(spacing_s * slope_per_s, 0.5);
  code_m = speed_of_light_mps / slope_per_s * std::sqrt(settings.code_bandwidth_hz * spacing / 2);
}

}  // namespace perigee::sim
