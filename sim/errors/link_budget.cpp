#include "sim/errors/link_budget.hpp"

#include <algorithm>
#include <span>

#include "core/constants.hpp"
#include "nav/frames/earth.hpp"

namespace perigee::sim {
namespace {

/// Between values at even steps. Beyond the last it falls by 3 dB a step.
double interpolated_db(std::span<const double> values_db, double steps) {
  const auto last = static_cast<double>(values_db.size() - 1);
  if (steps >= last) return values_db.back() - 3 * (steps - last);
  const auto index = static_cast<std::size_t>(std::max(steps, 0.0));
  return std::lerp(values_db[index], values_db[index + 1], steps - static_cast<double>(index));
}

/// A transmitter's gain over that towards the limb, at each quarter of the limb's angle from nadir: the dip in the
/// middle, the main lobe, a null, and side lobes.
constexpr std::array<double, 17> beam_db{-2,  -1.3, 0,   0.6, 0,   -4,  -11, -26, -18,
                                         -14, -16,  -23, -22, -20, -21, -24, -26};

}  // namespace

double limb_power_dbw(SignalId signal) {
  // Some 2 dB above the least that the interface documents promise, and more where that is far below what is seen.
  // clang-format off
  constexpr std::array power_dbw{-156.5, -155.0, -157.0, -153.0,
                                 -155.5, -153.5, -153.5, -150.5, -153.5,
                                 -157.5, -159.5, -156.0,
                                 -157.5, -157.0, -157.5, -156.5, -154.0, -157.0,
                                 -156.5, -155.0, -157.0, -153.0,
                                 -157.5,
                                 -157.0};
  // clang-format on
  static_assert(power_dbw.size() == static_cast<std::size_t>(SignalId::navic_l5) + 1);
  return power_dbw.at(static_cast<int>(signal));
}

double path_gain_db(const nav::Emission& emission, double elevation_rad, const AntennaSettings& antenna) {
  constexpr double boltzmann_jpk = 1.380649e-23;
  constexpr double receiver_loss_db = 2;
  const double radius_m = norm(emission.satellite.position);
  const double nadir_rad =
      std::acos(std::min(dot(emission.satellite.position, emission.line_of_sight) / radius_m, 1.0));
  const double limb_m2 = radius_m * radius_m - nav::earth_radius_m * nav::earth_radius_m;
  return interpolated_db(beam_db, 4 * nadir_rad / std::asin(nav::earth_radius_m / radius_m)) +
         interpolated_db(antenna.gain_dbi, (pi / 2 - elevation_rad) / (10 * radians_per_degree)) - receiver_loss_db +
         10 * std::log10(limb_m2 / (emission.range_m * emission.range_m * boltzmann_jpk * antenna.noise_temperature_k));
}

}  // namespace perigee::sim
