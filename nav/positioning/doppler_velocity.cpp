#include "nav/positioning/doppler_velocity.hpp"

#include <algorithm>

#include "core/constants.hpp"
#include "nav/estimation/fault_exclusion.hpp"
#include "nav/positioning/point_signal.hpp"

namespace perigee::nav {
namespace {

/// In the velocity and c times the clock drift. The Doppler is the pseudorange's rate per second of the receiver's own
/// clock, so
///     rate (1 + drift) = range rate + c drift - c satellite drift,
/// which is linear in both: at 20 ppm and 7 km/s the product on the left is 0.14 m/s.
Equation doppler_equation(const DopplerSighting& sighting, double sigma_mps) {
  const auto& [observation, emission] = sighting;
  const double rate_mps = -observation.doppler_hz.value_or(0) * speed_of_light_mps / observation.carrier_hz;
  const double at_rest_mps = range_rate_mps(emission, {});
  const auto partial = [&](const Velocity<Itrf>& unit) { return range_rate_mps(emission, unit) - at_rest_mps; };
  return {.partials = {partial({1, 0, 0}), partial({0, 1, 0}), partial({0, 0, 1}), 1 - rate_mps / speed_of_light_mps},
          .residual = rate_mps - at_rest_mps + speed_of_light_mps * emission.satellite.clock_drift,
          .sigma = sigma_mps * relative_noise(observation) * l1_carrier_hz / observation.carrier_hz};
}

double band_of(const DopplerSighting& sighting) {
  return band_centre_hz(sighting.observation.satellite, sighting.observation.code);
}

/// Each band may have a mixer of its own, some tens of hertz off, so all but the first get an offset.
void add_band_offsets(std::vector<Equation>& equations, std::span<const DopplerSighting> sightings) {
  constexpr double band_sigma_mps = 5;
  std::vector<double> bands_hz{band_of(sightings.front())};
  for (const DopplerSighting& sighting : sightings) {
    if (std::ranges::count(bands_hz, band_of(sighting)) > 0) continue;
    bands_hz.push_back(band_of(sighting));
    equations.push_back({std::vector<double>(equations.front().partials.size()), 0, band_sigma_mps, true});
    for (std::size_t i = 0; i < equations.size(); ++i) {
      const bool has_it = i < sightings.size() ? band_of(sightings[i]) == bands_hz.back() : i + 1 == equations.size();
      equations[i].partials.push_back(has_it ? 1 : 0);
    }
  }
}

}  // namespace

std::optional<Motion> solve_motion(std::span<const DopplerSighting> sightings, double sigma_mps) {
  if (sightings.empty()) return std::nullopt;
  std::vector<Equation> equations;
  equations.reserve(sightings.size());
  for (const DopplerSighting& sighting : sightings) equations.push_back(doppler_equation(sighting, sigma_mps));
  add_band_offsets(equations, sightings);
  const auto screened = fit_excluding_faults(equations);
  if (!screened || !screened->consistent) return std::nullopt;

  const std::vector<double>& x = screened->fit.unknowns;
  Motion motion{.velocity = {x[0], x[1], x[2]}, .clock_drift = x[3] / speed_of_light_mps};
  motion.excluded.reserve(screened->fit.excluded.size());
  for (const std::size_t i : screened->fit.excluded) motion.excluded.push_back(sightings[i].observation.satellite);
  return motion;
}

}  // namespace perigee::nav
